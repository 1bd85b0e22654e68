// Two-sided confidence intervals for a share. None has zero width just because no failure was seen.
import betaQuantile from '@stdlib/stats-base-dists-beta-quantile';
import normalQuantile from '@stdlib/stats-base-dists-normal-quantile';

export interface Interval {
  readonly low: number;
  readonly high: number;
}

export interface Estimate extends Interval {
  readonly value: number;
}

export const DEFAULT_CONFIDENCE = 0.99;

/** The t of the papers: 2.576 for 99%. */
export function twoSidedQuantile(confidence: number): number {
  return -normalQuantile((1 - confidence) / 2, 0, 1);
}

/** Wilson's score interval. `hits` may be a sum of shares: their variance is at most that of all-or-nothing trials. */
export function wilsonInterval(hits: number, trials: number, confidence: number): Interval {
  const square = twoSidedQuantile(confidence) ** 2;
  const centre = hits + square / 2;
  const reach = Math.sqrt(square * ((hits * (trials - hits)) / trials + square / 4));
  return {
    low: hits <= 0 ? 0 : (centre - reach) / (trials + square),
    high: hits >= trials ? 1 : (centre + reach) / (trials + square),
  };
}

/** The Clopper-Pearson interval, which covers at least as often as it says for every true share. */
export function exactInterval(hits: number, trials: number, confidence: number): Interval {
  const tail = (1 - confidence) / 2;
  return {
    low: hits <= 0 ? 0 : betaQuantile(tail, hits, trials - hits + 1),
    high: hits >= trials ? 1 : betaQuantile(1 - tail, hits + 1, trials - hits),
  };
}
