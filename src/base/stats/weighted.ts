// The mean of importance-weighted terms. A normal interval fails there: it cannot know of the rare, heavy terms
// that the sample missed.
import { bettingInterval } from './betting.js';
import type { Estimate, Interval } from './interval.js';
import { sum, sumOf } from '../lists.js';

const BETS = { stakes: [0.99, 0.8, ...Array.from({ length: 10 }, (_, at) => 2 ** -(at + 1))], digits: 44 };

/** `terms` are independent and alike, and `range` holds every term that could have been drawn. */
export function weightedMean(terms: readonly number[], range: Interval, confidence: number): Estimate {
  const value = sum(terms) / terms.length;
  return { value, ...bettingInterval(terms, range, confidence, BETS) };
}

/** The standard deviation of one term. */
export function deviationOf(terms: readonly number[]): number {
  const mean = sum(terms) / terms.length;
  return Math.sqrt(sumOf(terms, (term) => (term - mean) ** 2) / Math.max(1, terms.length - 1));
}

/** Turns a share from 0 to below 1 into a position, each in proportion to its chance. */
export function weightedChoice(chances: readonly number[] | Float64Array): (share: number) => number {
  const ends = Float64Array.from(chances);
  for (let at = 1; at < ends.length; at++) ends[at] += ends[at - 1];
  const last = chances.findLastIndex((chance) => chance > 0);
  return (share) => {
    let [low, high] = [0, last];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (ends[middle] > share * ends[last]) high = middle;
      else low = middle + 1;
    }
    return low;
  };
}
