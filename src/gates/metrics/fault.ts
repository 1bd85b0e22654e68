// One fault's figures. docs/metrics.md defines them.
import { type Columns, divided, minus, plus } from '../../base/columns.js';
import { quantile, sortedCopy } from './distribution.js';
import { optional, real, realOrNull, table, whole } from './metric.js';
import type { Sums, HardeningSums } from './sums.js';
import { Wholes } from '../../base/wholes.js';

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

type Summed = Columns<Sums> & Denominators;
type Hardened = Summed & { readonly outcome: Columns<HardeningSums> };
type Flagged = Hardened & { readonly undetectedWorst: Wholes };

/** The columns of a faults file, in their order. A new metric is one entry, at the end. */
export const METRICS = table({
  errors: real((sums: Summed) => sums.errors),
  med: real(medOf),
  wmed: real((sums: Summed) => divided(sums.weightedDistance, sums.operations)),
  mred: real((sums: Summed) => divided(sums.relativeDistance, sums.relativePairs || Infinity)),
  mse: real((sums: Summed) => divided(sums.squaredDistance, sums.pairs)),
  wed: whole((sums: Summed) => sums.worst),
  /** Null if `wed` is 0. */
  fsl: realOrNull(severityLevels),
  fsb: real(severityBins),
  errorRate: real((sums: Summed) => divided(sums.wrongOperations, sums.operations)),
  ber: real((sums: Summed) => divided(divided(sums.wrongBits, sums.operations), sums.resultBits)),
  /** Under any hardening but `none`: the figures before it. */
  raw: optional(
    'raw_wed',
    ({ outcome }: Summed) => outcome?.before,
    table(
      {
        errors: real(({ errors }: Columns<HardeningSums['before']>) => errors),
        wed: whole(({ worst }: Columns<HardeningSums['before']>) => worst),
      },
      'raw_',
    ),
  ),
  /** Under a hardening that flags results. */
  detection: optional(
    'undetected_wed',
    ({ outcome, ...sums }: Summed): Flagged | undefined =>
      outcome?.undetectedWorst ? { ...sums, outcome, undetectedWorst: outcome.undetectedWorst } : undefined,
    table({
      /** Of the wrong results that go unflagged: their share of all operations, and the worst. */
      undetectedRate: real(({ wrongOperations, outcome, operations }: Flagged) =>
        divided(minus(wrongOperations, outcome.detected), operations),
      ),
      undetectedWed: whole(({ undetectedWorst }: Flagged) => undetectedWorst),
      /** The share of all operations that are flagged, rightly or not. */
      alarmRate: real(({ outcome, operations }: Flagged) =>
        divided(plus(outcome.detected, outcome.falseAlarms), operations),
      ),
      /** `wmed` of the unflagged results alone; null in a folder that lacks the column. */
      undetectedWmed: realOrNull(({ outcome, operations, errors }: Flagged) =>
        outcome.undetectedDistance ? divided(outcome.undetectedDistance, operations) : errors.map(() => NaN),
      ),
    }),
  ),
  /** The share of all operations whose result is invalid. */
  invalidRate: real((sums: Summed) => divided(sums.invalidOperations, sums.operations), 0),
  /** Under a hardening that flags results: the share that is invalid, and goes unflagged. */
  undetected: optional(
    'undetected_invalid_rate',
    ({ outcome, operations }: Summed) =>
      outcome?.undetectedInvalid && divided(outcome.undetectedInvalid, operations),
    table({ invalidRate: real((rates: Float64Array) => rates) }, 'undetected_'),
  ),
});

export type FaultFigures = Readonly<ReturnType<typeof METRICS.parse>>;

export interface FaultMetrics extends FaultFigures {
  /** The position in the workload of the first pair that reaches `wed`; null if that is 0. */
  readonly worstPair: number | null;
}

/** For all faults of a campaign together, since FSB ranks each against the others. */
export function faultMetrics(sums: Columns<Sums>, by: Denominators): Columns<FaultMetrics> {
  const distances = sums.worst.rounded();
  const worstPair = sums.worstPair.map((pair, fault) => (distances[fault] === 0 ? NaN : pair));
  return { ...METRICS.of({ ...by, ...sums }), worstPair };
}

function medOf({ distance, pairs }: Summed): Float64Array {
  return divided(distance.rounded(), pairs);
}

function severityLevels({ worst, resultBits }: Summed): Float64Array {
  return worst
    .rounded()
    .map((wed, fault) => (wed === 0 ? NaN : Math.min(worst.ceilLog2(fault), resultBits - 1)));
}

/** The quartile of a fault's MED, from 1; 0 if that is 0. */
function severityBins(sums: Summed): Float64Array {
  const meds = medOf(sums);
  const sorted = sortedCopy(meds);
  const [q1, median, q3] = [0.25, 0.5, 0.75].map((share) => quantile(sorted, share));
  return meds.map((med) => (med === 0 ? 0 : 1 + Number(med > q1) + Number(med > median) + Number(med > q3)));
}
