import { join } from 'node:path';
import type { Circuit } from '../../gates/circuit/circuit.js';
import { writeTable } from '../impact/products/export.js';
import { hardenedTable } from '../impact/products/harden.js';
import { checkMultiplier } from '../impact/products/multiplier.js';
import { ProductTables } from '../impact/products/tables.js';
import { InputError } from '../../base/errors.js';
import type { Fault } from '../../gates/faults/sites.js';
import { besideCircuit, type Input } from '../../base/io/inputs.js';
import { outputFile } from '../../base/io/output-file.js';
import { isImpact, filesNamedIn } from '../../campaign/results/impact.js';
import { readLedgers } from '../../base/store/ledger.js';
import { type Campaign, hardeningOf, type Summary, REMARKS_FILE } from '../../campaign/results/summary.js';
import { SUMMARY_FILE } from '../../base/store/summary.js';
import { modelOf } from '../../gates/faults/models.js';

/** Refuses a path that leads to a file of the results, or to one that they were made from. */
export function checkTablePath(path: string | undefined, folder: string, summary: Summary): void {
  outputFile(path, '--table')?.spare([...filesIn(folder, summary), ...sourcesOf(summary)]);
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

/** Writes the fault's products for all int8 weights and activations, after the campaign's hardening. */
export function exportTable(
  path: string,
  campaign: Campaign,
  circuit: Circuit,
  fault: Fault,
  swap: boolean,
): void {
  if (!modelOf(fault).isPermanent)
    throw new InputError(
      '--table writes the products of a permanent fault, and a flip changes only one. Leave it out.',
    );
  const multiplier = { circuit, faults: [fault], columns: 256, swap } as const;
  checkMultiplier(multiplier, campaign.circuit);
  writeTable(path, hardenedTable(new ProductTables(multiplier).raw(0), hardeningOf(campaign)));
}
