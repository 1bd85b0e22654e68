// Which of several series follows another most closely, by Spearman's rank correlation.
import { uniformInt } from 'pure-rand/distribution/uniformInt';
import { quantile } from '../../../gates/metrics/distribution.js';
import { generatorFor } from '../../../base/stats/random.js';

const RESAMPLES = 400;
const TAIL = 0.025;
/** Resamples of fewer items mostly repeat each other, and would show no noise. */
export const FEWEST_ITEMS = 10;

export interface Predictor {
  readonly name: string;
  /** Null if either series is constant. */
  readonly rho: number | null;
  /** The middle 95% of its values in the resamples; null without `rho`, or with too few items. */
  readonly interval: { readonly low: number; readonly high: number } | null;
  /** Whether the first predictor is ahead of it by more than noise. */
  readonly isBehind: boolean;
}

/** A series as each item's place among its distinct values. */
interface Levels {
  readonly of: Int32Array;
  readonly count: number;
}

/** Tied values share the mean of their ranks. */
export function spearman(xs: readonly number[], ys: readonly number[]): number | null {
  const once = new Int32Array(xs.length).fill(1);
  return correlation(ranksOf(levelsOf(xs), once), ranksOf(levelsOf(ys), once), once);
}

/** Best first. Noise is judged by a paired bootstrap: all series are ranked again on each resample of the items. */
export function rankPredictors(
  series: Readonly<Record<string, readonly number[]>>,
  target: readonly number[],
  seed: number,
): Predictor[] {
  const size = target.length;
  const targetLevels = levelsOf(target);
  const candidates = Object.entries(series)
    .map(([name, values]) => ({
      name,
      rho: spearman(values, target),
      levels: levelsOf(values),
      draws: new Float64Array(RESAMPLES),
    }))
    .sort((x, y) => (y.rho ?? -2) - (x.rho ?? -2));
  const varying = size < FEWEST_ITEMS ? [] : candidates.filter(({ rho }) => rho !== null);

  const generator = generatorFor(seed, 'bootstrap');
  for (let draw = 0; draw < RESAMPLES && varying.length > 0; draw++) {
    const copies = new Int32Array(size);
    for (let item = 0; item < size; item++) copies[uniformInt(generator, 0, size - 1)]++;
    const ranks = ranksOf(targetLevels, copies);
    for (const { levels, draws } of varying)
      draws[draw] = correlation(ranksOf(levels, copies), ranks, copies) ?? 0;
  }
  return candidates.map((candidate) => {
    const { name, rho, draws } = candidate;
    if (!varying.includes(candidate)) return { name, rho, interval: null, isBehind: rho === null };
    const sorted = draws.toSorted();
    const leads = draws.map((value, draw) => varying[0].draws[draw] - value).sort();
    const interval = { low: quantile(sorted, TAIL), high: quantile(sorted, 1 - TAIL) };
    return { name, rho, interval, isBehind: quantile(leads, TAIL) > 0 };
  });
}

function levelsOf(values: readonly number[]): Levels {
  const distinct = Float64Array.from(new Set(values)).sort();
  const levels = new Map(Array.from(distinct, (value, level) => [value, level]));
  return { of: Int32Array.from(values, (value) => levels.get(value) as number), count: distinct.length };
}

/** Each item's rank less the mean rank, when the items occur so many times each. */
function ranksOf({ of, count }: Levels, copies: Int32Array): Float64Array {
  const byLevel = new Float64Array(count);
  for (let item = 0; item < of.length; item++) byLevel[of[item]] += copies[item];
  for (let level = 0, below = 0; level < count; level++) {
    const tied = byLevel[level];
    byLevel[level] = below + (tied - of.length) / 2;
    below += tied;
  }
  const ranks = new Float64Array(of.length);
  for (let item = 0; item < of.length; item++) ranks[item] = byLevel[of[item]];
  return ranks;
}

/** Pearson's, of series whose mean is 0. */
function correlation(xs: Float64Array, ys: Float64Array, copies: Int32Array): number | null {
  let [xx, xy, yy] = [0, 0, 0];
  for (let item = 0; item < xs.length; item++) {
    xx += copies[item] * xs[item] * xs[item];
    xy += copies[item] * xs[item] * ys[item];
    yy += copies[item] * ys[item] * ys[item];
  }
  return xx > 0 && yy > 0 ? xy / Math.sqrt(xx * yy) : null;
}
