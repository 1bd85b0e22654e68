/** How the relative error of a pair is defined. */
export const RED_MODES = ['floor', 'symmetric', 'skip-zero'] as const;
export type RedMode = (typeof RED_MODES)[number];

/** `finjenv` is `symmetric`, but with the relative and the squared distance also weighted by W. */
export type SumMode = RedMode | 'finjenv';

/** What errors are measured from: the circuit's own fault-free result, or exact arithmetic. */
export const GOLDENS = ['circuit', 'exact'] as const;
export type Golden = (typeof GOLDENS)[number];

/** What a hardening did, each as Σ W. */
export interface HardeningSums {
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
  /** Σ W of the invalid results that went unflagged. Missing without a flag. */
  readonly undetectedInvalid?: number;
}

/** One wrong result. An invalid one has no distance. */
interface Miss extends ResultPair {
  readonly distance: bigint;
  readonly resultBits: number;
  readonly red: RedMode;
}

/**
 * What a simulator adds up for one fault and hardening, over all pairs and lanes: each sum's term for one wrong
 * result. A shard's file has a column for each, and `METRICS` makes figures of them.
 */
export const TERMS = {
  /** Pairs with ED > 0, or an invalid result. */
  errors: (): number => 1,
  /** Σ W of those. */
  wrongOperations: ({ count }) => count,
  /** Σ W·hamming(G, F) */
  wrongBits: ({ golden, faulty, invalid, count, resultBits }) =>
    count *
    BigInt.asUintN(resultBits, invalid === 'missing' ? -1n : golden ^ faulty)
      .toString(2)
      .replaceAll('0', '').length,
  /** Σ ED. It is exact so that equal faults get equal MEDs, and never fall into different severity bins. */
  distance: ({ distance }) => distance,
  /** Σ W·ED */
  weightedDistance: ({ count, distance }) => count * Number(distance),
  /** Σ RED */
  relativeDistance: ({ golden, faulty, invalid, red }) =>
    invalid ? 0 : relativeDistance(golden, faulty, red),
  /** Σ ED² */
  squaredDistance: ({ distance }) => Number(distance * distance),
  /** Σ W·[invalid] */
  invalidOperations: ({ invalid, count }) => (invalid ? count : 0),
} satisfies Record<string, (miss: Miss) => number | bigint>;

type Added = { readonly [Sum in keyof typeof TERMS]: ReturnType<(typeof TERMS)[Sum]> };
export const ADDED = Object.keys(TERMS) as (keyof Added)[];

export interface Sums extends Added {
  /** max ED, and the first pair of the workload that reaches it (0 if that is 0). */
  readonly worst: bigint;
  readonly worstPair: number;
  /** For any hardening but `none`. */
  readonly outcome?: HardeningSums;
}

/** `valueOf` gives each sum as its own type: `distance` as a BigInt, the others as numbers. */
export function addedBy(valueOf: (sum: keyof Added) => number | bigint): Added {
  const sums: Record<string, unknown> = {};
  for (const sum of ADDED) sums[sum] = valueOf(sum);
  return sums as Added;
}

export const abs = (value: bigint): bigint => (value < 0n ? -value : value);

/** Of two results that differ. */
function relativeDistance(golden: bigint, faulty: bigint, red: RedMode): number {
  const distance = Number(abs(golden - faulty));
  if (red === 'symmetric') return (2 * distance) / Number(abs(golden) + abs(faulty));
  if (golden === 0n) return red === 'skip-zero' ? 0 : distance;
  return distance / Number(abs(golden));
}

export const NO_ERRORS: Sums = { ...addedBy(() => 0), distance: 0n, worst: 0n, worstPair: 0 };

/** Why a result is invalid: `ready` never came, or a watched output differs. */
export type Invalidity = 'missing' | 'watched';

export interface ResultPair {
  readonly golden: bigint;
  readonly faulty: bigint;
  readonly invalid?: Invalidity;
  readonly pair: number;
  readonly count: number;
}

/** The definitions, one result at a time. */
export function withResult(sums: Sums, comparison: ResultPair, resultBits: number, red: RedMode): Sums {
  const { golden, faulty, invalid, pair, count } = comparison;
  const distance = invalid ? 0n : abs(golden - faulty);
  if (distance === 0n && !invalid) return sums;
  const miss = { golden, faulty, invalid, pair, count, distance, resultBits, red };
  return addSums(
    sums,
    Object.assign(
      addedBy((sum) => TERMS[sum](miss)),
      { worst: distance, worstPair: invalid ? 0 : pair },
    ),
  );
}

export function addSums(x: Sums, y: Sums): Sums {
  const isWorse = y.worst > x.worst || (y.worst === x.worst && y.worstPair < x.worstPair);
  const { worst, worstPair } = isWorse ? y : x;
  return Object.assign(
    addedBy((sum) => (x[sum] as number) + (y[sum] as number)),
    { worst, worstPair },
  );
}
