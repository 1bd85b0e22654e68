/** How the relative error of a pair is defined. */
export const RED_MODES = ['floor', 'symmetric', 'skip-zero'] as const;
export type RedMode = (typeof RED_MODES)[number];

/** `finjenv` is `symmetric`, but with the relative and the squared distance also weighted by W. */
export type SumMode = RedMode | 'finjenv';

/** What errors are measured from: the circuit's own fault-free result, or exact arithmetic. */
export const GOLDENS = ['circuit', 'exact'] as const;
export type Golden = (typeof GOLDENS)[number];

/** What a hardening did, each as Σ W. */
export interface Outcome {
  readonly before: Pick<Sums, 'errors' | 'wrongOperations' | 'worst'>;
  /** These four are of results that were wrong before. */
  readonly corrected: number;
  readonly reduced: number;
  readonly worse: number;
  readonly detected: number;
  /** Right results that it changed or flagged. */
  readonly falseAlarms: number;
  /** The largest ED that went unflagged; null if the hardening has no flag. */
  readonly undetectedWorst: bigint | null;
  /** Σ W·ED of the results that went unflagged. Missing without a flag, and in a shard that did not store it. */
  readonly undetectedDistance?: number;
}

/** What a simulator adds up for one fault and hardening, over all pairs and lanes. */
export interface Sums {
  /** Pairs with ED > 0. */
  readonly errors: number;
  /** Σ W·[ED > 0] */
  readonly wrongOperations: number;
  /** Σ W·hamming(G, F) */
  readonly wrongBits: number;
  /** Σ ED. It is exact so that equal faults get equal MEDs, and never fall into different severity bins. */
  readonly distance: bigint;
  /** Σ W·ED */
  readonly weightedDistance: number;
  /** Σ RED */
  readonly relativeDistance: number;
  /** Σ ED² */
  readonly squaredDistance: number;
  /** max ED, and the first pair of the workload that reaches it (0 when nothing errs). */
  readonly worst: bigint;
  readonly worstPair: number;
  /** For any hardening but `none`. */
  readonly outcome?: Outcome;
}

export const abs = (value: bigint): bigint => (value < 0n ? -value : value);

/** Of two results that differ. */
function relativeDistance(golden: bigint, faulty: bigint, red: RedMode): number {
  const distance = Number(abs(golden - faulty));
  if (red === 'symmetric') return (2 * distance) / Number(abs(golden) + abs(faulty));
  if (golden === 0n) return red === 'skip-zero' ? 0 : distance;
  return distance / Number(abs(golden));
}

export const NO_ERRORS: Sums = {
  errors: 0,
  wrongOperations: 0,
  wrongBits: 0,
  distance: 0n,
  weightedDistance: 0,
  relativeDistance: 0,
  squaredDistance: 0,
  worst: 0n,
  worstPair: 0,
};

export interface Comparison {
  readonly golden: bigint;
  readonly faulty: bigint;
  readonly pair: number;
  readonly count: number;
}

/** The definitions, one result at a time. */
export function withResult(
  sums: Sums,
  { golden, faulty, pair, count }: Comparison,
  resultBits: number,
  red: RedMode,
): Sums {
  const distance = abs(golden - faulty);
  if (distance === 0n) return sums;
  const wrongBits = BigInt.asUintN(resultBits, golden ^ faulty)
    .toString(2)
    .replaceAll('0', '').length;
  return addSums(sums, {
    errors: 1,
    wrongOperations: count,
    wrongBits: count * wrongBits,
    distance,
    weightedDistance: count * Number(distance),
    relativeDistance: relativeDistance(golden, faulty, red),
    squaredDistance: Number(distance * distance),
    worst: distance,
    worstPair: pair,
  });
}

export function addSums(x: Sums, y: Sums): Sums {
  const { worst, worstPair } =
    y.worst > x.worst || (y.worst === x.worst && y.worstPair < x.worstPair) ? y : x;
  return {
    errors: x.errors + y.errors,
    wrongOperations: x.wrongOperations + y.wrongOperations,
    wrongBits: x.wrongBits + y.wrongBits,
    distance: x.distance + y.distance,
    weightedDistance: x.weightedDistance + y.weightedDistance,
    relativeDistance: x.relativeDistance + y.relativeDistance,
    squaredDistance: x.squaredDistance + y.squaredDistance,
    worst,
    worstPair,
  };
}
