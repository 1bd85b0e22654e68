import { operandsAt, type Workload } from '../../../gates/workload/workload.js';
import type { Markup } from '../../../base/page/markup.js';
import { draw } from '../../../base/page/plots/draw.js';
import { termsOf } from '../../../gates/numbers/operands.js';

const BINS = 32n;
const SHADES = ['#e3eef8', '#bdd7ec', '#86b9dd', '#4a94c7', '#1f66aa', '#0a3269'];
const THRESHOLDS = [1e-5, 1e-4, 1e-3, 1e-2, 1e-1];

/** Operands from `a` and `b` up to, but not including, `aEnd` and `bEnd`, and their share of the operations. */
export interface HeatCell {
  readonly a: number;
  readonly aEnd: number;
  readonly b: number;
  readonly bEnd: number;
  share: number;
}

/** Of long sums, some rows are enough for a picture. */
const MOST_PRODUCTS = 2 ** 20;

/** a and b of every product, with its count. */
function* productsOf(workload: Workload): Generator<[pair: bigint[], count: number]> {
  const terms = termsOf(workload.signature);
  const step = terms > 1 ? Math.ceil((terms * workload.size) / MOST_PRODUCTS) : 1;
  for (let row = 0; row < workload.size; row += step) {
    const operands = operandsAt(workload, row);
    for (let term = 0; term < terms; term++)
      yield [operands.slice(2 * term, 2 * term + 2), workload.counts[row]];
  }
}

/** The bins span the values in use: 8-bit operands on a 32-bit port would else share one cell. */
export function heatCells(workload: Workload): HeatCell[] {
  const low = operandsAt(workload, 0).slice(0, 2);
  const high = [...low];
  let total = 0;
  for (const [pair, count] of productsOf(workload)) {
    total += count;
    pair.forEach((value, at) => {
      if (value < low[at]) low[at] = value;
      if (value > high[at]) high[at] = value;
    });
  }
  const size = low.map((least, at) => (high[at] - least) / BINS + 1n);
  const cells = new Map<bigint, HeatCell>();
  for (const [pair, count] of productsOf(workload)) {
    const bins = pair.map((value, at) => (value - low[at]) / size[at]);
    const edge = (at: number, offset: bigint): number => Number(low[at] + (bins[at] + offset) * size[at]);
    const key = bins[0] * BINS + bins[1];
    const cell = cells.get(key) ?? {
      a: edge(0, 0n),
      aEnd: edge(0, 1n),
      b: edge(1, 0n),
      bEnd: edge(1, 1n),
      share: 0,
    };
    cell.share += count / total;
    cells.set(key, cell);
  }
  return [...cells.values()];
}

export const HEAT_PALETTE = {
  domain: ['below 0.001%', 'from 0.001%', 'from 0.01%', 'from 0.1%', 'from 1%', 'from 10%'],
  range: SHADES,
};

export function drawHeatMap(cells: readonly HeatCell[]): Promise<Markup> {
  const operand = (field: string): object => ({
    field,
    type: 'quantitative',
    title: `operand ${field}`,
    scale: { nice: false, zero: false },
    axis: { grid: false, tickCount: 4, tickMinStep: 1, format: '~s' },
  });
  const scale = { type: 'threshold', domain: THRESHOLDS, range: SHADES };
  return draw({
    width: 176,
    height: 176,
    data: { values: cells },
    mark: 'rect',
    encoding: {
      x: operand('a'),
      x2: { field: 'aEnd' },
      y: operand('b'),
      y2: { field: 'bEnd' },
      color: { field: 'share', type: 'quantitative', scale, legend: null },
    },
  });
}
