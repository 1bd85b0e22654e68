// Intervals for the mean and the median of a list, from a sample of fixed size drawn without replacement.
import { bettingInterval } from './betting.js';
import { boundary } from './bisect.js';
import { finiteInterval } from './finite.js';
import type { Interval } from './interval.js';

const BETS = { stakes: Array.from({ length: 9 }, (_, halvings) => 0.95 / 2 ** halvings), digits: 24 };

/**
 * For values from 0 to `most`. It holds however skewed they are, since it allows for what the sample may have missed:
 * the upper end exceeds the mean by about 7 * most / size at least.
 */
export function boundedMeanInterval(values: Float64Array, most: number, confidence: number): Interval {
  return bettingInterval(values, { low: 0, high: most }, confidence, BETS);
}

/** Two of the values, or 0 and `most` where the sample is too small to say more. */
export function medianInterval(
  values: Float64Array,
  most: number,
  population: number,
  confidence: number,
): Interval {
  const sorted = values.toSorted();
  const { length } = sorted;
  const isBelowHalf = (count: number): boolean =>
    finiteInterval(Math.ceil(count), length, population, confidence).high < 0.5;
  const outside = Math.ceil(boundary(isBelowHalf, 0, length, 24)) - 1;
  return outside < 1 ? { low: 0, high: most } : { low: sorted[outside - 1], high: sorted[length - outside] };
}
