import { workloadInputs } from '../../../campaign/results/impact.js';
import { evidenceSection } from '../../../base/page/evidence.js';
import type { Study } from '../study.js';
import { numbers, table, text } from '../../../base/page/table.js';
import { amount, whole } from '../../../base/page/words.js';
import type { Section } from '../../../base/page/frame.js';
import { defaultsFor } from '../safety/options.js';
import { signednessOf, modesOf } from '../../../campaign/results/circuit-summary.js';

export function campaignEvidence({ summary, assessments, options, rank }: Study): Section {
  const { circuits } = summary;
  const inputs = [
    ...circuits.flatMap(({ inputs }) => inputs),
    ...workloadInputs(summary),
    ...assessments.flatMap(({ inputs }) => inputs),
  ];
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const reportOptions = { rank, ...defaultsFor(options), ...Object.fromEntries(given) };
  const circuitsTable = table(circuits, [
    text('circuit', ({ circuit }) => circuit, 'name'),
    text('top module', ({ top }) => top, 'name'),
    numbers('cells', ({ cells }) => cells, whole),
    numbers(
      'area',
      ({ area }) => area,
      (area, { areaUnit }) => `${amount(area)} ${areaUnit}`,
    ),
    numbers('faults', ({ faults }) => faults.total, whole),
    numbers('simulated', ({ faults }) => faults.simulated, whole),
    text('read as', (circuit) =>
      modesOf(circuit)
        .map((one) => `${one.mode === undefined ? '' : `${one.mode}: `}${signednessOf(one)}`)
        .join('; '),
    ),
  ]);
  return evidenceSection({ ...summary, reportOptions, inputs }, circuitsTable);
}
