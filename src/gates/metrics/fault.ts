import { type Columns, divided, minus, plus } from '../../base/columns.js';
import { quantile, sortedCopy } from './distribution.js';
import type { Sums } from './sums.js';

/** One fault's figures; docs/metrics.md defines them. */
export interface FaultMetrics {
  readonly errors: number;
  readonly med: number;
  readonly wmed: number;
  readonly mred: number;
  readonly mse: number;
  readonly wed: bigint;
  /** The position in the workload of the first pair that reaches `wed`; null, like `fsl`, if that is 0. */
  readonly worstPair: number | null;
  readonly fsl: number | null;
  readonly fsb: number;
  readonly errorRate: number;
  readonly ber: number;
  /** Under any hardening but `none`: the figures before it. */
  readonly raw?: { readonly errors: number; readonly wed: bigint };
  /** Under a hardening that flags results. */
  readonly detection?: {
    /** Of the wrong results that go unflagged: their share of all operations, and the worst. */
    readonly undetectedRate: number;
    readonly undetectedWed: bigint;
    /** The share of all operations that are flagged, rightly or not. */
    readonly alarmRate: number;
    /** `wmed` of the unflagged results alone; null in a folder that lacks the column. */
    readonly undetectedWmed: number | null;
  };
}

/** What the sums are divided by. A pair counts once for each lane. */
export interface Denominators {
  /** N */
  readonly pairs: number;
  /** The pairs that have a relative error. */
  readonly relativePairs: number;
  /** M */
  readonly operations: number;
  /** B */
  readonly resultBits: number;
}

/** For all faults of a campaign together, since FSB ranks each against the others. */
export function faultMetrics(sums: Columns<Sums>, by: Denominators): Columns<FaultMetrics> {
  const { errors, worst, outcome } = sums;
  const med = divided(sums.distance.rounded(), by.pairs);
  const sorted = sortedCopy(med);
  const [q1, median, q3] = [0.25, 0.5, 0.75].map((share) => quantile(sorted, share));
  const [worstPair, fsl, fsb] = [NaN, NaN, 0].map((unharmed) => new Float64Array(med.length).fill(unharmed));
  for (let fault = 0; fault < med.length; fault++) {
    if (errors[fault] === 0) continue;
    worstPair[fault] = sums.worstPair[fault];
    fsl[fault] = Math.min(worst.ceilLog2(fault), by.resultBits - 1);
    fsb[fault] = med[fault] <= q1 ? 1 : med[fault] <= median ? 2 : med[fault] <= q3 ? 3 : 4;
  }
  return {
    errors,
    med,
    wmed: divided(sums.weightedDistance, by.operations),
    mred: divided(sums.relativeDistance, by.relativePairs || Infinity),
    mse: divided(sums.squaredDistance, by.pairs),
    wed: worst,
    worstPair,
    fsl,
    fsb,
    errorRate: divided(sums.wrongOperations, by.operations),
    ber: divided(divided(sums.wrongBits, by.operations), by.resultBits),
    raw: outcome && { errors: outcome.before.errors, wed: outcome.before.worst },
    detection: detectionOf(sums, by.operations),
  };
}

function detectionOf(
  { outcome, wrongOperations }: Columns<Sums>,
  operations: number,
): Columns<FaultMetrics>['detection'] {
  if (!outcome?.undetectedWorst) return undefined;
  return {
    undetectedRate: divided(minus(wrongOperations, outcome.detected), operations),
    undetectedWed: outcome.undetectedWorst,
    alarmRate: divided(plus(outcome.detected, outcome.falseAlarms), operations),
    undetectedWmed: outcome.undetectedDistance
      ? divided(outcome.undetectedDistance, operations)
      : new Float64Array(wrongOperations.length).fill(NaN),
  };
}
