// What `impact` prints.
import type { ImpactResult } from './impact.js';
import { printable } from '../../base/errors.js';
import { confidenceText, percent } from '../../base/number-text.js';
import { type FaultImpact, type HardeningImpact, type ImpactSummary } from '../../campaign/results/impact.js';
import type { Estimate } from '../../base/stats/interval.js';
import { describePlacement } from '../../onnx/network/array-text.js';
import { type Column, count, formatTable } from '../../base/terminal/format.js';
import { folderEnding } from '../../base/terminal/endings.js';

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
    `Accuracy with exact multipliers (ONNX Runtime): ${withInterval(network.accuracy)}.`,
    ...(own
      ? [
          `Accuracy with this approximate circuit, fault-free, ${others}: ${withInterval(own)}. SDC-1 is measured from that network.`,
        ]
      : []),
  ]
    .map(printable)
    .join('\n');
}

const HARDENING_COLUMNS: readonly Column<HardeningImpact>[] = [
  { title: 'hardening', cell: ({ hardening }) => hardening, isText: true },
  { title: 'fault-free', cell: ({ faultFree }) => fine(faultFree.accuracy.value) },
  {
    title: 'mean accuracy',
    cell: ({ sampled, accuracy }) => (sampled ? withInterval(sampled.accuracy) : fine(accuracy)),
  },
  { title: 'worst', cell: ({ worstAccuracy }) => fine(worstAccuracy) },
  { title: 'mean SDC-1', cell: ({ sampled, sdc1 }) => (sampled ? withInterval(sampled.sdc1) : fine(sdc1)) },
  { title: 'worst', cell: ({ worstSdc1 }) => fine(worstSdc1) },
  {
    title: 'faults with an SDC',
    cell: ({ sampled, critical }) => (sampled ? withInterval(sampled.critical) : percent(critical)),
  },
];

function formatWorst(faults: readonly FaultImpact[], hardening: string): string {
  const sorted = faults.toSorted((x, y) => y.sdc1.value - x.sdc1.value);
  const isAll = faults.length <= FEW;
  const shown = isAll ? sorted : sorted.slice(0, WORST_SHOWN).filter(({ sdc1 }) => sdc1.value > 0);
  const columns: Column<FaultImpact>[] = [
    {
      title: `${isAll ? 'fault' : 'worst faults'} with ${printable(hardening)}`,
      cell: ({ site, stuck }) => `${site}:${stuck}`,
      isText: true,
    },
    { title: 'accuracy', cell: ({ accuracy }) => withInterval(accuracy) },
    { title: 'SDC-1', cell: ({ sdc1 }) => withInterval(sdc1) },
  ];
  return shown.length > 0 ? formatTable(columns, shown) : '';
}

const fine = (share: number): string => percent(share, 2);

function withInterval({ value, low, high }: Estimate): string {
  return `${fine(value)} (${fine(low)} to ${fine(high)})`;
}
