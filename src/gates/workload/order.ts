import type { Steps } from '../../base/steps.js';
import { slotsOf } from './ports.js';
import { wordsPerRow, type Workload } from './workload.js';
import type { Signature } from '../numbers/operands.js';

const DIGIT_BITS = 11;
const DIGIT_MASK = 2 ** DIGIT_BITS - 1;

/** Row numbers, each with one word of its row, so that a pass of the sort reads memory in order. */
interface Keyed {
  readonly order: Uint32Array;
  readonly keys: Uint32Array;
}

/** Makes a test for whether a row comes after the one at `start` of `rows`, in the order of `sortedOrder`. */
export function followsIn(
  signature: Signature,
): (row: Uint32Array, rows: Uint32Array, start: number) => boolean {
  const keys = slotsOf(signature).flatMap(({ offset, words, signMask }) =>
    Array.from({ length: words }, (_, at) => ({
      word: offset + words - 1 - at,
      signMask: at === 0 ? signMask : 0,
    })),
  );
  return (row, rows, start) => {
    for (let at = 0; at < keys.length; at++) {
      const { word, signMask } = keys[at];
      if (row[word] !== rows[start + word])
        return (row[word] ^ signMask) >>> 0 > (rows[start + word] ^ signMask) >>> 0;
    }
    return false;
  };
}

/** The row numbers by the first operand, then by the next: a radix sort, least significant digit first. */
export function* sortedOrder({ signature, size, rows }: Workload): Steps<Uint32Array> {
  const stride = wordsPerRow(signature);
  let from: Keyed = { order: new Uint32Array(size), keys: new Uint32Array(size) };
  let to: Keyed = { order: new Uint32Array(size), keys: new Uint32Array(size) };
  for (let at = 0; at < size; at++) from.order[at] = at;

  for (const port of slotsOf(signature).reverse()) {
    for (let word = 0; word < port.words; word++) {
      // With the sign bit inverted, two's complement sorts as unsigned numbers do.
      const signMask = word === port.words - 1 ? port.signMask : 0;
      const varying = loadKeys(from, rows.subarray(port.offset + word), stride, signMask);
      for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
        if (((varying >>> shift) & DIGIT_MASK) === 0) continue;
        sortByDigit(from, to, shift);
        [from, to] = [to, from];
        yield;
      }
    }
  }
  return from.order;
}

/** The positions of the keys from the least key up, and of equal ones in their order. The keys are used up. */
export function orderOfKeys(keys: Uint32Array): Uint32Array {
  let from: Keyed = { order: keys.map((_, at) => at), keys };
  let to: Keyed = { order: new Uint32Array(keys.length), keys: new Uint32Array(keys.length) };
  for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
    sortByDigit(from, to, shift);
    [from, to] = [to, from];
  }
  return from.order;
}

/** Returns the bits in which some keys differ. */
function loadKeys({ order, keys }: Keyed, column: Uint32Array, stride: number, signMask: number): number {
  let varying = 0;
  for (let at = 0; at < keys.length; at++) {
    keys[at] = column[order[at] * stride] ^ signMask;
    varying |= keys[at] ^ keys[0];
  }
  return varying;
}

function sortByDigit({ order, keys }: Keyed, to: Keyed, shift: number): void {
  const next = new Int32Array(DIGIT_MASK + 2);
  for (let at = 0; at < keys.length; at++) next[((keys[at] >>> shift) & DIGIT_MASK) + 1]++;
  for (let digit = 0; digit < DIGIT_MASK; digit++) next[digit + 1] += next[digit];
  for (let at = 0; at < keys.length; at++) {
    const place = next[(keys[at] >>> shift) & DIGIT_MASK]++;
    to.keys[place] = keys[at];
    to.order[place] = order[at];
  }
}

/** A workload of the given rows, in the given order. */
export function pickRows(from: Workload, order: Uint32Array): Workload {
  const stride = wordsPerRow(from.signature);
  const size = order.length;
  const rows = new Uint32Array(size * stride);
  const counts = new Float64Array(size);
  let operations = 0;
  for (let at = 0; at < size; at++) {
    for (let word = 0; word < stride; word++) rows[at * stride + word] = from.rows[order[at] * stride + word];
    counts[at] = from.counts[order[at]];
    operations += counts[at];
  }
  return { signature: from.signature, size, operations, rows, counts };
}

/** The most frequent pairs, still sorted by value; the first wins a tie. */
export function mostFrequent(workload: Workload, pairs: number): Workload {
  if (pairs >= workload.size) return workload;
  const largest = workload.counts.toSorted().subarray(-pairs);
  const least = largest[0];
  let ties = largest.lastIndexOf(least) + 1;
  const kept = new Uint32Array(pairs);
  for (let row = 0, found = 0; found < pairs; row++) {
    const count = workload.counts[row];
    if (count > least || (count === least && ties-- > 0)) kept[found++] = row;
  }
  return { ...workload, ...pickRows(workload, kept) };
}
