import { join } from 'node:path';
import { besideCircuit, type Input } from '../../base/io/inputs.js';
import { outputFile } from '../../base/io/output-file.js';
import { isImpact, filesNamedIn } from '../../campaign/results/impact.js';
import { readLedgers } from '../../base/store/ledger.js';
import { type Summary, REMARKS_FILE } from '../../campaign/results/summary.js';
import { SUMMARY_FILE } from '../../base/store/summary.js';

/** Refuses a path that leads to a file of the results, or to one that they were made from. */
export function sparingResults(
  path: string | undefined,
  flag: string,
  folder: string,
  summary: Summary,
): ReturnType<typeof outputFile> {
  const file = outputFile(path, flag);
  file?.spare([...filesIn(folder, summary), ...sourcesOf(summary)]);
  return file;
}

function filesIn(folder: string, summary: Summary): Input[] {
  const listed = [...readLedgers(folder).values()].flat().map(({ file }) => file);
  // A copy of the folder may lack its ledgers.
  const named = filesNamedIn(summary);
  return [SUMMARY_FILE, REMARKS_FILE, ...listed, ...named].map((file) => ({ file: join(folder, file) }));
}

function sourcesOf(summary: Summary): Input[] {
  const { traces, circuits, options } = summary;
  return [
    ...traces.map(({ workload, sha256 }) => ({ file: workload, sha256 })),
    ...circuits.flatMap(({ circuit, inputs }) => besideCircuit(circuit, inputs)),
    ...[options.faults ?? [], options.liberty ?? []].flat().map((file) => ({ file })),
    ...(isImpact(summary) ? summary.network.inputs : []),
  ];
}
