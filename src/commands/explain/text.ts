import { printable } from '../../base/errors.js';
import type { Example, LaneValues } from './example.js';
import type { CampaignRow, Explanation } from './explain.js';
import type { PathStep } from './path.js';
import type { FaultName } from '../../gates/faults/names.js';
import { percent } from '../../base/number-text.js';
import { type Column, count, formatTable, magnitude } from '../../base/terminal/format.js';

const MAX_MEMBERS = 8;
const LABEL_WIDTH = 10;

const HEADINGS: Readonly<Record<Example['reason'], string>> = {
  worst: 'The worst operation',
  result: 'The first operation whose result it changes, though no error is left',
  alarm: 'The first operation whose alarm it changes',
};

export function formatExplanation(explanation: Explanation, table?: string): string {
  const { example, campaigns } = explanation;
  const sections = [formatFault(explanation), formatCampaigns(campaigns)];
  if (example) sections.push(formatExample(explanation, example), formatPath(example.path));
  if (table !== undefined)
    sections.push(
      printable(
        `Wrote ${table}: its products with hardening ${explanation.hardening}, at [weight + 128][activation + 128].`,
      ),
    );
  return sections.join('\n\n');
}

function formatFault(explanation: Explanation): string {
  const { site, stuck, circuit, workload, hardening, block, cellType, source, injectedAt } = explanation;
  return [
    labelled('fault', `${site} ${behaviourOf(stuck)}`),
    labelled(
      'campaign',
      `${circuit} on ${workload}${explanation.drawnAddends ? ' with addends drawn at random' : ''}, hardening ${hardening}`,
    ),
    labelled('where', cellType === null ? 'a port' : `${cellType} cell in ${block}`),
    ...(source ? [labelled('source', source)] : []),
    ...(injectedAt === site ? [] : [labelled('forces', `the whole net, from ${injectedAt}`)]),
    ...classLines(explanation),
    labelled('status', `${explanation.status}: ${meaningOf(explanation)}`),
  ].join('\n');
}

function behaviourOf(stuck: FaultName['stuck']): string {
  if (typeof stuck === 'number') return `stuck at ${stuck}`;
  return stuck === 'flip' ? 'inverted for one operation' : stuck.replace('flip@', 'inverted in cycle ');
}

function classLines({ site, members, representative }: Explanation): string[] {
  if (members.length === 1) {
    const alias = representative.site === site ? '' : `, listed as ${nameOf(representative)}`;
    return [labelled('class', `this fault alone${alias}`)];
  }
  const hidden = members.length - MAX_MEMBERS;
  return [
    labelled('class', `${count(members.length)} equivalent faults, simulated as ${nameOf(representative)}`),
    ...members.slice(0, MAX_MEMBERS).map((member) => labelled('', `  ${nameOf(member)}`)),
    ...(hidden > 0 ? [labelled('', `  and ${count(hidden)} more, which --json lists`)] : []),
  ];
}

function meaningOf({ status, verdict, stuck }: Explanation): string {
  if (status === 'observed') return 'it changes results of this workload';
  if (status === 'safe') return 'proven to change no result, whatever the operands';
  if (status === 'latent')
    return 'proven to change no result, but redundancy masks it or it lies in a safety mechanism';
  const silent = 'it changes no result of this workload';
  if (typeof stuck === 'string') return silent;
  if (verdict === 'testable') return `${silent}, but it is testable: its proof has the operands`;
  if (verdict === 'unknown') return `${silent}, and "faultmeter prove" did not settle the rest`;
  return `${silent}; "faultmeter prove" tells whether it can`;
}

function formatCampaigns(rows: readonly CampaignRow[]): string {
  const marker: Column<CampaignRow> = { title: '', cell: ({ explained }) => (explained ? '>' : '') };
  const undetected: Column<CampaignRow> = {
    title: 'undetected',
    cell: ({ figures: { detection } }) => (detection ? percent(detection.undetectedRate) : ''),
  };
  const inNetwork = (title: string, key: 'accuracy' | 'sdc1'): Column<CampaignRow> => ({
    title,
    cell: ({ network }) => (network ? percent(network[key].value) : ''),
  });
  const columns: Column<CampaignRow>[] = [
    ...(rows.length > 1 ? [marker] : []),
    ...(['circuit', 'workload', 'hardening'] as const).map((key) => ({
      title: key,
      isText: true,
      cell: (row: CampaignRow) => row[key],
    })),
    ...(rows[0].network ? [inNetwork('accuracy', 'accuracy'), inNetwork('SDC-1', 'sdc1')] : []),
    { title: 'errors', cell: ({ figures }) => count(figures.errors) },
    { title: 'error rate', cell: ({ figures }) => percent(figures.errorRate) },
    ...(rows.some(({ figures }) => figures.detection) ? [undetected] : []),
    { title: 'MED', cell: ({ figures }) => magnitude(figures.med) },
    { title: 'MRED', cell: ({ figures }) => magnitude(figures.mred) },
    { title: 'WED', cell: ({ figures }) => String(figures.wed) },
  ];
  const hint =
    rows.length > 1 ? '\n> is explained here; --circuit, --trace and --harden choose another.' : '';
  return formatTable(columns, rows) + hint;
}

function formatExample(explanation: Explanation, { reason, lane, lanes, alarms }: Example): string {
  const rows = lanes.flatMap((values, at) => {
    return [...(lanes.length > 1 ? [[`lane ${at}`, '', '']] : []), ...laneRows(explanation, values)];
  });
  const [decimals, bits] = [1, 2].map((at) => Math.max(...rows.map((row) => row[at].length)));
  const lines = rows.map(([label, decimal, binary, note = '']) =>
    labelled(label, `${decimal.padStart(decimals)}  ${binary.padStart(bits)}  ${note}`).trimEnd(),
  );
  if (alarms) {
    const state = (raised: readonly string[]): string =>
      raised.length > 0 ? `raised (${raised.join(', ')})` : 'silent';
    lines.push(labelled('alarm', `${state(alarms.faulty)}; without the fault ${state(alarms.faultFree)}`));
  }
  return [
    `${HEADINGS[reason]}${lanes.length > 1 && reason !== 'alarm' ? `, in lane ${lane}` : ''}:`,
    ...lines,
  ].join('\n');
}

/** Each has a label, a decimal and a binary value, and perhaps a note. */
function laneRows(explanation: Explanation, values: LaneValues): string[][] {
  const { operandBits, resultBits, hardening } = explanation;
  const { operands, golden, faultFree, faulty, hardened, distance, flagged } = values;
  const row = (label: string, value: bigint, width = resultBits): string[] => [
    label,
    String(value),
    binaryOf(value, width),
  ];
  const marks = binaryOf(golden ^ faulty, resultBits)
    .replaceAll('0', ' ')
    .replaceAll('1', '^');
  const action = hardened === faulty ? 'kept' : 'changed';
  return [
    ...operands.map((value, at) => row('abc'[at], value, operandBits[at])),
    ...(explanation.golden === 'exact'
      ? [[...row('golden', golden), 'exact arithmetic'], row('no fault', faultFree)]
      : [row('golden', golden)]),
    row('faulty', faulty),
    ...(marks.includes('^') ? [['', '', marks]] : []),
    ...(hardening === 'none'
      ? []
      : [[...row('hardened', hardened), `${flagged ? 'flagged' : action} by ${hardening}`]]),
    ['error', String(distance), ''],
  ];
}

function formatPath(path: readonly PathStep[]): string {
  const end = path.at(-1);
  if (!end) return 'The fault does not change this result: the error is there without it.';
  const columns: Column<PathStep>[] = [
    { title: 'site', isText: true, cell: ({ site }) => site },
    {
      title: 'cell',
      isText: true,
      cell: ({ type, isFlipFlop }) => (isFlipFlop ? `${type} (flip-flop)` : type),
    },
    { title: 'value', isText: true, cell: ({ faultFree, faulty }) => `${faultFree} -> ${faulty}` },
    { title: 'source', isText: true, cell: ({ source }) => source },
  ];
  return `Its path to ${printable(end.site)}:\n${formatTable(columns, path)}`;
}

/** In groups of four from the right, so that words of different widths line up. */
function binaryOf(value: bigint, width: number): string {
  const digits = BigInt.asUintN(width, value).toString(2).padStart(width, '0');
  return digits.replace(/\B(?=(\d{4})+$)/g, ' ');
}

const labelled = (label: string, text: string): string => label.padEnd(LABEL_WIDTH) + printable(text);
const nameOf = ({ site, stuck }: FaultName): string => `${site}:${stuck}`;
