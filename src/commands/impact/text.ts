// What `impact` prints.
import type { ImpactResult } from './impact.js';
import { printable } from '../../base/errors.js';
import { confidenceText, percent } from '../../base/number-text.js';
import type { FaultImpact, HardeningImpact, ImpactSummary } from '../../campaign/results/impact.js';
import { describePlacement } from '../../onnx/network/array-text.js';
import { type Column, count, formatTable, left, right } from '../../base/terminal/format.js';
import { folderEnding } from '../../base/terminal/endings.js';
import { ranged, fineShare } from '../../base/page/words.js';
import { faultText } from '../../gates/faults/names.js';

const WORST_SHOWN = 5;
/** So many faults are all shown. */
const FEW = 20;

export function formatImpact({ summary, faults }: ImpactResult, out?: string): string {
  const { impacts } = summary;
  const ending = folderEnding(
    out,
    impacts.length > 1 ? 'a verdict on the hardenings and the FMECA' : 'plots and the FMECA',
  );
  const worst = faults.map((rows, at) => formatWorst(rows, impacts[at].hardening));
  return [describe(summary), formatTable(HARDENING_COLUMNS, impacts), ...worst, ending]
    .filter(Boolean)
    .join('\n\n');
}

function describe({ options, network, circuits: [circuit], subset }: ImpactSummary): string {
  const classes = subset
    ? `${count(subset.classes)} ${subset.kind} of ${count(subset.of)}`
    : `all ${count(circuit.faults.simulated)}`;
  const isClasses = options.collapse && options.faults === undefined;
  const others = options.multiplier === 'all' ? 'in every position' : 'in that position and the others exact';
  const own = circuit.exact ? undefined : network.circuitAccuracy;
  return [
    `${circuit.circuit} in ${options.model}: ${classes} ${isClasses ? 'fault classes' : 'faults'}, ${count(network.images)} images, --zero-point ${options.zeroPoint}.`,
    describePlacement(options, network.load),
    `In parentheses are ${confidenceText(options.confidence)} confidence intervals.`,
    `Accuracy with exact multipliers (ONNX Runtime): ${ranged(network.accuracy)}.`,
    ...(own
      ? [
          `Accuracy with this approximate circuit, fault-free, ${others}: ${ranged(own)}. SDC-1 is measured from that network.`,
        ]
      : []),
  ]
    .map(printable)
    .join('\n');
}

const HARDENING_COLUMNS: readonly Column<HardeningImpact>[] = [
  left('hardening', ({ hardening }) => hardening),
  right('fault-free', ({ faultFree }) => fineShare(faultFree.accuracy.value)),
  right('mean accuracy', ({ sampled, accuracy }) =>
    sampled ? ranged(sampled.accuracy) : fineShare(accuracy),
  ),
  right('worst', ({ worstAccuracy }) => fineShare(worstAccuracy)),
  right('mean SDC-1', ({ sampled, sdc1 }) => (sampled ? ranged(sampled.sdc1) : fineShare(sdc1))),
  right('worst', ({ worstSdc1 }) => fineShare(worstSdc1)),
  right('faults with an SDC', ({ sampled, critical }) =>
    sampled ? ranged(sampled.critical) : percent(critical),
  ),
];

function formatWorst(faults: readonly FaultImpact[], hardening: string): string {
  const sorted = faults.toSorted((x, y) => y.sdc1.value - x.sdc1.value);
  const isAll = faults.length <= FEW;
  const shown = isAll ? sorted : sorted.slice(0, WORST_SHOWN).filter(({ sdc1 }) => sdc1.value > 0);
  const columns: Column<FaultImpact>[] = [
    left(`${isAll ? 'fault' : 'worst faults'} with ${printable(hardening)}`, faultText),
    right('accuracy', ({ accuracy }) => ranged(accuracy)),
    right('SDC-1', ({ sdc1 }) => ranged(sdc1)),
  ];
  return shown.length > 0 ? formatTable(columns, shown) : '';
}
