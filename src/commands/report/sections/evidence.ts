import { workloadInputs } from '../../../campaign/results/impact.js';
import type { Content } from '../../../base/page/markup.js';
import { inputsPart, settingsPart, warningsPart } from '../../../base/page/provenance.js';
import type { Study } from '../study.js';
import { numbers, table, text } from '../../../base/page/table.js';
import { amount, whole } from '../../../base/page/words.js';

export function problemsSection({ summary: { failures }, warnings }: Study): Content {
  return warningsPart([
    ...failures.map(({ circuit, error }) => `${circuit} could not be run: ${error}`),
    ...warnings,
  ]);
}

/** `options` are the report's own. */
export function evidenceSection({ summary, findings }: Study, options: object): Content {
  const { circuits } = summary;
  const inputs = [
    ...circuits.flatMap(({ inputs }) => inputs),
    ...workloadInputs(summary),
    ...findings.flatMap(({ inputs }) => inputs),
  ];
  return [
    settingsPart(summary, options),
    table(circuits, [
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
      text('read as', ({ signed, signedReason }) => `${signed ? 'signed' : 'unsigned'}: ${signedReason}`),
    ]),
    inputsPart(inputs),
  ];
}
