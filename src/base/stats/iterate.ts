// Sampling in rounds, each sized by what the earlier ones found, until the interval is narrow enough.
import { boundary } from './bisect.js';
import { twoSidedQuantile } from './interval.js';
import { type Precision, sampleSize } from './size.js';
import { type RateEstimate, reachOf, smoothEstimate, stratifiedEstimate, type Stratum } from './strata.js';
import { sumOf } from '../lists.js';

interface Goal extends Precision {
  /** How the next round's margin is chosen: by the rate's parabola, or as half of the last one reached. */
  readonly method: 'iterative' | 'halving';
  /** Of the first round; as in the paper unless given. */
  readonly startMargin?: number;
}

export interface Round {
  /** The rate and the margin that it was sized for. */
  readonly p: number;
  readonly margin: number;
  /** For each stratum, those of earlier rounds included. */
  readonly trials: readonly number[];
}

/** A run tends to stop when luck has kept its failures low. Intervals spend only this much of the risk, to pay for that. */
const RISK_SPENT = 0.85;
/** A near miss is followed by one round that narrows the interval to this at least, not by many tiny ones. */
const LEAST_PROGRESS = 0.99;
/** Fewer show no variance. */
const LEAST_TRIALS = 2;

/** What intervals are worked out at, so that they hold at `confidence` although the results decided when to stop. */
export function stoppingConfidence(confidence: number): number {
  return 1 - RISK_SPENT * (1 - confidence);
}

/** Null once the goal is met. */
export function nextRound(strata: readonly Stratum[], goal: Goal): Round | null {
  if (strata.every(({ trials }) => trials === 0)) return firstRound(strata, goal);
  const confidence = stoppingConfidence(goal.confidence);
  const found = stratifiedEstimate(strata, confidence);
  if (reachOf(found) <= goal.margin) return null;
  const margin = nextMargin(found, goal);
  return { p: found.estimate, margin, trials: trialsFor(strata, margin, confidence) };
}

export function nextMargin(found: RateEstimate, { method, margin }: Pick<Goal, 'method' | 'margin'>): number {
  const [p, reached] = [found.estimate, reachOf(found)];
  if (method === 'halving') return Math.max(margin, reached / 2);
  const k = 4 * Math.max(0, reached / 3 - margin);
  return k * p * (1 - p) + margin;
}

/** Deals out `total` trials by share. No stratum goes without, so the sum can be a little larger. */
export function proportionalTrials(strata: readonly Stratum[], total: number, least = 1): number[] {
  const all = sumOf(strata, ({ share }) => share);
  let passed = 0;
  return strata.map(({ share, size }) => {
    const before = Math.round((total * passed) / all);
    passed += share;
    return Math.min(size, Math.max(least, Math.round((total * passed) / all) - before));
  });
}

function firstRound(strata: readonly Stratum[], goal: Goal): Round {
  const margin = Math.max(goal.margin, goal.startMargin ?? (goal.margin >= 0.01 ? 0.05 : 0.03));
  const total = sampleSize(
    sumOf(strata, ({ size }) => size),
    { margin, t: goal.t },
  );
  return { p: 0.5, margin, trials: proportionalTrials(strata, total, LEAST_TRIALS) };
}

/**
 * The fewest trials that give the margin if the rates stay as they are. The one-step formula does the same for the
 * normal interval, and so would ask for none at a rate of 0.
 */
function trialsFor(strata: readonly Stratum[], margin: number, confidence: number): number[] {
  const claims = claimsOf(strata, confidence);
  const trialsAt = (logScale: number): number[] =>
    strata.map(({ trials, size }, at) =>
      Math.min(size, Math.max(trials, Math.floor(claims[at] * 2 ** logScale))),
    );
  const reachWith = (totals: readonly number[]): number => {
    const grown = strata.map((one, at) => ({
      ...one,
      trials: totals[at],
      hits: (one.hits / one.trials) * totals[at],
    }));
    return reachOf(smoothEstimate(grown, confidence));
  };
  const wanted = Math.min(margin, LEAST_PROGRESS * reachWith(strata.map(({ trials }) => trials)));
  return trialsAt(boundary((logScale) => reachWith(trialsAt(logScale)) > wanted, 0, 128, 22));
}

/**
 * Neyman's allocation, but a stratum gets more than its share only if it varies more than the whole beyond
 * doubt. Following every chance hit would dilute those hits and keep the chance misses, and so bias the rate downwards.
 */
function claimsOf(strata: readonly Stratum[], confidence: number): number[] {
  const rarer = ({ hits, trials }: Stratum): number => Math.min(hits, trials - hits);
  const seen =
    sumOf(strata, (one) => (one.share * rarer(one)) / one.trials) / sumOf(strata, ({ share }) => share);
  const usual = seen > 0 ? seen : 1 / sumOf(strata, ({ trials }) => trials + 1);
  // The square root of a count has a deviation of about a half.
  const doubt = twoSidedQuantile(confidence) / 2;
  return strata.map((one) => {
    const rate = Math.max(usual, Math.max(0, Math.sqrt(rarer(one)) - doubt) ** 2 / one.trials);
    return one.share * Math.sqrt(rate * (1 - rate));
  });
}
