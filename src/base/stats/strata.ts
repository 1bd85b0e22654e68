// The rate of a population whose parts were sampled apart, from nothing but their counts.
import { finiteInterval } from './finite.js';
import { type Interval, twoSidedQuantile } from './interval.js';
import { sumOf } from '../lists.js';

/** A part of the population, sampled without replacement. */
export interface Stratum {
  /** Of the whole population. A part known to be harmless is simply left out. */
  readonly share: number;
  readonly size: number;
  readonly trials: number;
  /** May be a sum of shares: their variance is at most that of all-or-nothing trials. */
  readonly hits: number;
}

/** An `Estimate` under the keys that the files of `inject` have. */
export interface RateEstimate extends Interval {
  readonly estimate: number;
}

/** The interval is exact for one stratum of all-or-nothing trials, and a point only once everything has been seen. */
export function stratifiedEstimate(strata: readonly Stratum[], confidence: number): RateEstimate {
  const [{ share, size, trials, hits }] = strata;
  if (strata.length > 1 || trials === 0 || !Number.isInteger(hits)) return smoothEstimate(strata, confidence);
  const { low, high } = finiteInterval(hits, trials, size, confidence);
  return { estimate: share * (hits / trials), low: share * low, high: share * high };
}

/** The margin that was reached: the longer arm of the interval. */
export function reachOf({ estimate, low, high }: RateEstimate): number {
  return Math.max(high - estimate, estimate - low);
}

/** Follows the exact interval closely, for any number of strata. */
export function smoothEstimate(strata: readonly Stratum[], confidence: number): RateEstimate {
  const t = twoSidedQuantile(confidence);
  const estimate = meanOf(strata);
  const misses = strata.map((stratum) => ({ ...stratum, hits: stratum.trials - stratum.hits }));
  const unsampled = sumOf(strata, ({ share, trials }) => (trials === 0 ? share : 0));
  const certain = sumOf(strata, ({ share, hits, size }) => share * (hits / size));
  return {
    estimate,
    low: Math.min(estimate, Math.max(certain, estimate - roomAbove(misses, t))),
    high: estimate + roomAbove(strata, t) + unsampled,
  };
}

function meanOf(strata: readonly Stratum[]): number {
  return sumOf(strata, ({ share, hits, trials }) => (trials > 0 ? share * (hits / trials) : 0));
}

/** The variance and third cumulant of a stratum's part in the whole. */
interface Spread {
  readonly variance: number;
  readonly third: number;
}

/**
 * How far above its estimate the rate may lie. An exact upper limit reasons as if one more trial had been a hit. Here
 * that trial goes to the stratum in which it counts most. So strata without a hit keep the interval open, yet hundreds
 * of them do not add up to a useless one.
 */
function roomAbove(all: readonly Stratum[], t: number): number {
  const strata = all.filter(({ trials, size }) => trials > 0 && trials < size);
  const overall = meanOf(strata) / sumOf(strata, ({ share }) => share);
  const spreads = strata.map((stratum) => observedSpread(stratum, overall));
  const [variance, third] = [sumOf(spreads, (one) => one.variance), sumOf(spreads, (one) => one.third)];
  let [room, possible] = [0, 0];
  for (const { share, size, trials, hits } of strata) {
    if (hits >= trials) continue;
    const [unseen, step] = [1 - trials / size, (share * (1 - hits / trials)) / trials];
    const tail = quantileOf(t, {
      variance: variance + unseen * step ** 2,
      third: third + unseen * (1 + unseen) * step ** 3,
    });
    // One member more, since a small population's rate moves in steps.
    room = Math.max(room, unseen * step + share / size + tail);
    possible += unseen * step * trials;
  }
  return Math.min(room, possible);
}

/** Of a beta-binomial count of the hits among the members not seen. */
function observedSpread({ share, size, trials, hits }: Stratum, overall: number): Spread {
  const [rate, unseen] = [hits / trials, 1 - trials / size];
  // One trial shows no variance of its own, and two show no skew. Both then err on the safe side.
  const ofRate =
    trials > 1 ? (rate * (1 - rate)) / (trials - 1) : Math.max(rate * (1 - rate), (rate - overall) ** 2);
  const lean = trials > 2 ? (1 - 2 * rate) / (trials - 2) : Math.sqrt(ofRate);
  const variance = share ** 2 * unseen * ofRate;
  return { variance, third: variance * share * (1 + unseen) * lean };
}

/** That of the exponential distribution, beyond which the cube below is no good. */
const MOST_SKEW = 2;

/** Above the mean, for a gamma distribution with this spread, by the cube-root rule of Wilson and Hilferty. */
function quantileOf(t: number, { variance, third }: Spread): number {
  if (variance === 0) return 0;
  const skew = Math.max(-MOST_SKEW, Math.min(MOST_SKEW, third / variance ** 1.5));
  const step = t / 6 - skew / 36;
  return Math.sqrt(variance) * 2 * step * (3 + 3 * skew * step + (skew * step) ** 2);
}
