import { mix } from '../../base/stats/hash.js';
import { orderOfKeys } from '../../gates/workload/order.js';
import type { CountedPair } from './pairs.js';

/** The operands of sums of products, a row for each. There can be millions, so they lie in flat arrays. */
export interface Sums {
  readonly terms: number;
  /** The weights. Term t of row r is at r · terms + t. */
  readonly a: Int8Array;
  /** The activations, in the same places. */
  readonly b: Int16Array;
  /** Each row's addend, if it was traced. */
  readonly c: Int32Array | null;
}

export interface CountedSums extends Sums {
  /** How many operations each row stands for. */
  readonly counts: Float64Array;
}

export function blankSums(rows: number, terms: number, hasAddend: boolean): Sums {
  const [a, b] = [new Int8Array(rows * terms), new Int16Array(rows * terms)];
  return { terms, a, b, c: hasAddend ? new Int32Array(rows) : null };
}

export function pairsAsSums(pairs: readonly CountedPair[]): CountedSums {
  return {
    terms: 1,
    a: Int8Array.from(pairs, ({ a }) => a),
    b: Int16Array.from(pairs, ({ b }) => b),
    c: null,
    counts: Float64Array.from(pairs, ({ count }) => count),
  };
}

/** Equal rows become one. The most frequent comes first; otherwise they keep their order. */
export function merged(sums: Sums): CountedSums {
  const { terms, a, b, c } = sums;
  const repeats = repeatsOf(sums);
  const order = byFallingCount(repeats);
  const distinct = blankSums(order.length, terms, c !== null);
  order.forEach((from, to) => {
    for (let term = 0; term < terms; term++) {
      distinct.a[to * terms + term] = a[from * terms + term];
      distinct.b[to * terms + term] = b[from * terms + term];
    }
    if (c && distinct.c) distinct.c[to] = c[from];
  });
  return { ...distinct, counts: new Float64Array(order.map((row) => repeats[row])) };
}

/** For the first of equal rows, how many they are; 0 for the others. A Map would hold only 2^24 rows. */
function repeatsOf({ terms, a, b, c }: Sums): Uint32Array {
  const repeats = new Uint32Array(a.length / terms);
  const hashOf = (row: number): number => {
    let hash = mix(c?.[row] ?? 0);
    for (let at = row * terms; at < (row + 1) * terms; at++) hash = mix(hash + (a[at] << 16) + b[at]);
    return hash >>> 0;
  };
  const areEqual = (x: number, y: number): boolean => {
    for (let at = x * terms, other = y * terms; at < (x + 1) * terms; at++, other++)
      if (a[at] !== a[other] || b[at] !== b[other]) return false;
    return c?.[x] === c?.[y];
  };
  const firsts = new Int32Array(2 * repeats.length).fill(-1);
  for (let row = 0; row < repeats.length; row++) {
    let slot = hashOf(row) % firsts.length;
    while (firsts[slot] >= 0 && !areEqual(firsts[slot], row)) slot = (slot + 1) % firsts.length;
    if (firsts[slot] < 0) firsts[slot] = row;
    repeats[firsts[slot]]++;
  }
  return repeats;
}

/** The rows that have a count. */
function byFallingCount(counts: Uint32Array): Uint32Array {
  const counted = counts.reduce((rows, count) => rows + Math.sign(count), 0);
  return orderOfKeys(counts.map((count) => ~count)).subarray(0, counted);
}
