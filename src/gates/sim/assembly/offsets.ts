// The shortest way to the buckets, for macros whose outputs have place values. Their inversions add offsets to the result, and
// unless that wraps around, ED is the offset's size. All else is counted, by minterm, until the last block is done.
import { addToBundle, countBundle, setContributions } from './bundles';
import {
  COUNTED_BYTES,
  COUNTED_PAIR,
  COUNTED_PATTERNS,
  COUNTED_SCALE,
  COUNTED_OPERATIONS,
  ERROR_DISTANCE,
  ERROR_HAMMING,
  FIRST_OUTPUT,
  MAX_OFFSETS,
  OFFSET_BYTES,
  OFFSET_RECORD,
  OFFSET_SIZE,
  PLANE,
  SUM_BYTES,
} from './layout';
import { clear, digitOf, entry, equal, pick } from './planes';
import { golden, inputCount, netAt, outputCount } from './propagate';
import { addAlike, keepWorst } from './sums';

/** For each offset, the patterns in which ED is not its size. The plane after them stands for none, and stays empty. */
const irregular = memory.data((MAX_OFFSETS + 1) * PLANE, 64);
const picked = memory.data(PLANE, 64);
let hasIrregular = false;

export function beginOffsets(offsets: usize, lane: usize, patterns: i32): void {
  countBundle();
  hasIrregular = false;
  for (let slot = 0; slot < MAX_OFFSETS; slot++) {
    const marks = irregular + slot * PLANE;
    markIrregular(offsets + slot * OFFSET_BYTES, marks);
    if (!equal(marks, golden(0))) hasIrregular = true;
  }
  setContributions(offsets, lane, patterns);
}

function markIrregular(offset: usize, marks: usize): void {
  clear(marks);
  for (let bit = 0; bit < ERROR_HAMMING; bit++) {
    const plane = entry(load<u32>(offset, OFFSET_RECORD), ERROR_DISTANCE + bit);
    const digit = digitOf(offset + OFFSET_SIZE, bit);
    if (plane == golden(0) && !digit) continue;
    const expected = i32x4.splat(-digit);
    for (let at: usize = 0; at < <usize>PLANE; at += 16)
      v128.store(marks + at, v128.or(v128.load(marks + at), v128.xor(v128.load(plane + at), expected)));
  }
}

function slotOf(slots: usize, inversion: i32, outputs: i32): i32 {
  return load<u8>(slots + 4 * inversion + outputs);
}

export function countOffsetErrors(macro: i32, slots: usize, counts: usize): bool {
  for (let inversion = 1; hasIrregular && inversion < 4; inversion++) {
    const meetsIrregular = pick(
      golden(netAt(macro, FIRST_OUTPUT)),
      golden(netAt(macro, FIRST_OUTPUT + 1)),
      irregular + PLANE * slotOf(slots, inversion, 0),
      irregular + PLANE * slotOf(slots, inversion, 1),
      irregular + PLANE * slotOf(slots, inversion, 2),
      irregular + PLANE * slotOf(slots, inversion, 3),
      picked,
    );
    if (meetsIrregular) return false;
  }
  addToBundle(macro, counts);
  return true;
}

export function addCounted(
  macro: i32,
  outputs: usize,
  slots: usize,
  offsets: usize,
  counts: usize,
  buckets: usize,
): void {
  const minterms = 1 << inputCount(macro);
  for (let minterm = 0; minterm < minterms; minterm++) {
    const counted = counts + minterm * COUNTED_BYTES;
    const patterns = load<f64>(counted, COUNTED_PATTERNS);
    const operations = load<f64>(counted, COUNTED_OPERATIONS);
    const scale = load<f64>(counted, COUNTED_SCALE);
    for (let inversion = 1; patterns > 0 && inversion < 1 << outputCount(macro); inversion++) {
      const slot = slotOf(slots, inversion, load<u8>(outputs + minterm));
      if (slot == MAX_OFFSETS) continue;
      const size = offsets + slot * OFFSET_BYTES + OFFSET_SIZE;
      const sums = buckets + (inversion * minterms + minterm) * SUM_BYTES;
      addAlike(sums, v128.load(size), patterns, operations, scale, load<f64>(counted + 8 * slot));
      keepWorst(sums, load<u64>(size), load<u64>(size, 8), load<u32>(counted, COUNTED_PAIR));
    }
  }
}
