// A limit for a mean that needs only the range of the values, and still narrows with a small variance.
//
// A gambler stakes a fixed part of his capital on each value lying above a supposed mean. If that is the true
// mean the game is fair, and by Ville's inequality he multiplies his capital by 1/a with a chance of at most a.
// So the means at which he gets that rich can be ruled out. Drawing without replacement only lowers his prospects.
import { boundary } from './bisect.js';
import type { Interval } from './interval.js';
import { sum, sumOf } from '../lists.js';

interface Bets {
  /** The capital is split evenly among these. Large stakes suit values that rarely vary, small ones large samples. */
  readonly stakes: readonly number[];
  /** Each limit is found to so many binary digits. */
  readonly digits: number;
}

/** `range` holds every value that could have been drawn. */
export function bettingInterval(
  values: Iterable<number>,
  range: Interval,
  confidence: number,
  bets: Bets,
): Interval {
  const tally = new Map<number, number>();
  for (const value of values) tally.set(value, (tally.get(value) ?? 0) + 1);
  const [distinct, counts] = [Float64Array.from(tally.keys()), Float64Array.from(tally.values())];
  const least = (distance: (value: number) => number): number =>
    leastMean(
      distinct.map((value) => Math.max(0, distance(value))),
      counts,
      (1 - confidence) / 2,
      bets,
    );
  return {
    low: range.low + least((value) => value - range.low),
    high: range.high - least((value) => range.high - value),
  };
}

/** A lower bound on the true mean of values that cannot be negative. */
function leastMean(
  values: Float64Array,
  counts: Float64Array,
  tail: number,
  { stakes, digits }: Bets,
): number {
  const mean = sum(values, counts) / sum(counts);
  const isPlausible = (supposed: number): boolean =>
    sumOf(stakes, (stake) => capital(values, counts, supposed, stake)) < stakes.length / tail;
  return mean > 0 ? boundary(isPlausible, mean, 0, digits) : 0;
}

function capital(values: Float64Array, counts: Float64Array, supposed: number, stake: number): number {
  let [product, logarithm] = [1, 0];
  for (let at = 0; at < values.length; at++) {
    const gain = stake * (values[at] / supposed - 1);
    // Most products need no logarithm, which is slow.
    if (counts[at] > 1) logarithm += counts[at] * Math.log1p(gain);
    else product *= 1 + gain;
    if (product > 1e100 || product < 1e-100) [product, logarithm] = [1, logarithm + Math.log(product)];
  }
  return Math.exp(logarithm + Math.log(product));
}
