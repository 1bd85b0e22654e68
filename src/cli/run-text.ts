import { DEFAULT_SEVERITY, type MeasureName, MEASURES } from '../compare/measures.js';
import { severityFor, standingsOf } from '../compare/standings.js';
import { percent } from '../number-text.js';
import type { CircuitSummary } from '../results/circuit-summary.js';
import type { Campaign, Summary } from '../results/summary.js';
import { type Column, count, formatTable, magnitude, shapeOf, signednessOf } from './format.js';
import { folderEnding } from './output.js';
import { formatIntervals } from './sample-text.js';

const NAME_COLUMNS: readonly Column<Campaign>[] = [
  { title: 'circuit', isText: true, cell: ({ circuit }) => circuit },
  { title: 'workload', isText: true, cell: ({ workload }) => workload },
  { title: 'hardening', isText: true, cell: ({ hardening }) => hardening },
];

const CAMPAIGN_COLUMNS: readonly Column<Campaign>[] = [
  ...NAME_COLUMNS,
  { title: 'FAPR', cell: ({ fapr }) => percent(fapr) },
  { title: 'MOBE', cell: ({ mobe }) => (mobe === null ? 'no errors' : magnitude(mobe)) },
  { title: 'BER', cell: ({ ber }) => magnitude(ber) },
  { title: 'median MED', cell: ({ distributions }) => magnitude(distributions.med.median) },
  { title: 'mean MED', cell: ({ distributions }) => magnitude(distributions.med.mean) },
  { title: 'mean MRED', cell: ({ distributions }) => magnitude(distributions.mred.mean) },
  {
    title: 'max WED',
    cell: ({ distributions, sample }) => `${sample ? '>=' : ''}${magnitude(Number(distributions.maxWed))}`,
  },
];

const EFFECT_COLUMNS: readonly Column<Campaign>[] = [
  ...NAME_COLUMNS,
  ...(['corrected', 'reduced', 'unchanged', 'worse', 'detected'] as const).map((title) => ({
    title,
    cell: ({ effect }: Campaign) => percent(effect?.[title] ?? 0),
  })),
  { title: 'false alarms', cell: ({ effect }) => percent(effect?.falseAlarms ?? 0) },
  { title: 'energy', cell: ({ effect }) => `+${(100 * (effect?.energyOverhead ?? 0)).toFixed(0)}%` },
];

const OWN_ERROR_COLUMNS: readonly Column<Campaign>[] = [
  ...NAME_COLUMNS.slice(0, 2),
  { title: 'error rate', cell: ({ ownError }) => percent(ownError?.errorRate ?? 0) },
  ...(['med', 'wmed', 'mred', 'wed'] as const).map((key) => ({
    title: key === 'wmed' ? 'weighted MED' : key.toUpperCase(),
    cell: ({ ownError }: Campaign) => magnitude(Number(ownError?.[key])),
  })),
];

const WORKLOAD_COLUMNS: readonly Column<Campaign>[] = [
  { title: 'workload', isText: true, cell: ({ workload }) => workload },
  { title: 'pairs', cell: ({ pairs }) => count(pairs) },
  { title: 'operations', cell: ({ operations }) => count(operations) },
];

const COVERAGE_COLUMN: Column<Campaign> = {
  title: 'kept by --pairs',
  cell: ({ coverage }) => percent(coverage),
};

const LEGEND = `FAPR  share of faults that ever give a wrong result   MED   a fault's mean error |golden - faulty|
MOBE  operations per wrong result (higher is better)  MRED  the same, relative to the golden result
BER   share of result bits that are wrong             WED   a fault's worst error`;

const FLIP_LEGEND = `The faults are flips, one for each gate output or flip-flop and each cycle of an operation.
Every figure is about the operations that a flip strikes: MOBE counts flips per wrong result.`;

/** The circuits, the workloads, and a row for each campaign. */
export function formatComparison(summary: Summary, out: string | undefined, rank?: MeasureName): string {
  const { campaigns, circuits, options } = summary;
  const exactness = ({ circuit, exact }: CircuitSummary): string => {
    if (exact === null) return '-';
    return campaigns.every((campaign) => campaign.circuit !== circuit || campaign.exact) ? 'yes' : 'NO';
  };
  const drawnFrom = new Map(campaigns.map(({ circuit, sample }) => [circuit, sample?.of]));
  const circuitColumns: Column<CircuitSummary>[] = [
    { title: 'circuit', isText: true, cell: ({ circuit }) => circuit },
    { title: 'bits', isText: true, cell: shapeOf },
    { title: 'cells', cell: ({ cells }) => count(cells) },
    { title: 'area', cell: ({ area, areaUnit }) => `${count(area)} ${areaUnit}` },
    { title: 'faults', cell: ({ circuit, faults }) => count((drawnFrom.get(circuit) ?? faults).total) },
    {
      title: 'simulated',
      cell: ({ circuit, faults }) =>
        [faults, drawnFrom.get(circuit) ?? []]
          .flat()
          .map(({ simulated }) => count(simulated))
          .join(' of '),
    },
    { title: 'exact', isText: true, cell: exactness },
    { title: 'read as', isText: true, cell: signednessOf },
  ];

  // A workload counts once for each lane, and a generated one depends on the operands' widths.
  const lanesOf = new Map(circuits.map(({ circuit, lanes }) => [circuit, lanes]));
  const perLane = campaigns.map((campaign) => {
    const lanes = lanesOf.get(campaign.circuit) as number;
    return { ...campaign, pairs: campaign.pairs / lanes, operations: campaign.operations / lanes };
  });
  const workloads = [...new Map(perLane.map((row) => [`${row.workload} ${row.pairs}`, row])).values()];

  return [
    formatTable(circuitColumns, circuits),
    formatTable(
      options.pairs === undefined ? WORKLOAD_COLUMNS : [...WORKLOAD_COLUMNS, COVERAGE_COLUMN],
      workloads,
    ),
    ...formatCampaigns(summary, rank),
    ...formatIntervals(campaigns, NAME_COLUMNS),
    ...formatOwnErrors(summary),
    ...formatEffects(campaigns),
    folderEnding(out, 'plots and the FMECA'),
  ].join('\n\n');
}

/** In the order of the arguments, unless they are ranked. */
function formatCampaigns(summary: Summary, rank?: MeasureName): string[] {
  const standings = new Map(
    standingsOf(summary, rank).map((standing) => [summary.campaigns[standing.campaign], standing]),
  );
  const columns = [...CAMPAIGN_COLUMNS];
  const legend = [LEGEND];
  if (summary.options.faultModel === 'flip') legend.push(FLIP_LEGEND);
  const severity = MEASURES[severityFor(rank ?? DEFAULT_SEVERITY)];
  if (rank) {
    const { title, of } = MEASURES[rank];
    columns.unshift({ title: 'rank', cell: (campaign) => String(standings.get(campaign)?.rank) });
    if (!columns.some((column) => column.title === title))
      columns.push({ title, cell: (campaign) => magnitude(of(campaign)) });
  }
  if ([...standings.values()].some(({ pareto }) => pareto)) {
    columns.push({
      title: 'Pareto',
      isText: true,
      cell: (campaign) => (standings.get(campaign)?.pareto ? '*' : ''),
    });
    legend.push(
      `*     no other circuit is as good in both area and ${severity.title}, on that workload and hardening`,
    );
  }
  return [formatTable(columns, rank ? [...standings.keys()] : summary.campaigns), legend.join('\n')];
}

function formatOwnErrors({ campaigns, options }: Summary): string[] {
  const rows = campaigns.filter(
    ({ exact, hardening }) => exact === false && hardening === options.hardenings[0],
  );
  const note =
    options.golden === 'exact'
      ? 'The figures above include it'
      : 'The figures above leave it out; --golden exact adds it';
  return rows.length > 0
    ? [`Error without any fault, against exact arithmetic. ${note}.\n${formatTable(OWN_ERROR_COLUMNS, rows)}`]
    : [];
}

function formatEffects(campaigns: readonly Campaign[]): string[] {
  const rows = campaigns.filter(({ effect }) => effect);
  const title =
    'What hardening makes of the wrong results. False alarms are right results that it changes or flags.';
  return rows.length > 0 ? [`${title}\n${formatTable(EFFECT_COLUMNS, rows)}`] : [];
}
