// Macros with the same offsets get the same contribution from a pattern, so one loop counts for a bundle of them, by a
// key of all their inputs. Inputs that are constant in the block, or copies of others, take no bit of the key. That is
// most of them where narrow operands meet a wide circuit.
import { findAlike, firstPattern, spread } from './keys';
import {
  BLOCK,
  COUNTED_BYTES,
  COUNTED_PAIR,
  COUNTED_PATTERNS,
  COUNTED_SCALE,
  ERROR_HAMMING,
  LANE_PAIR,
  LANE_SCALE,
  LANE_SMALL_COUNT,
  MAX_INPUTS,
  OFFSET_BYTES,
  OFFSET_RECORD,
} from './layout';
import { areAlike, entry, setEntry, startsApart } from './planes';
import { golden, inputCount, netAt } from './propagate';
import { addFloats } from './sums';
import { bytesToWords, planesToBytes } from './transpose';
import { bytesOf, oneBytes } from './words';

const MAX_MEMBERS = 64;
/** Any one macro fits, and two bits of the byte stay spare. */
const MAX_KEY_BITS = MAX_INPUTS;
// A member: for each bit of the key the inputs that it toggles, then the minterm of key 0, and where its counts are.
const MEMBER_MINTERM = 8;
const MEMBER_COUNTS = 12;
const MEMBER_BYTES = 16;
// A contribution is eight u32: W·hamming for each offset, W, and 1, in the order of what is counted (layout.ts).
// A tally adds them up, and the RED scale in f64.
const CONTRIBUTION_BYTES = 32;
const TALLY_PATTERNS = 28;
const TALLY_SCALE = 32;
const TALLY_BYTES = 64;

const contributions = memory.data(CONTRIBUTION_BYTES * BLOCK, 64);
const hammingBytes = memory.data(4 * BLOCK, 16);
const hammings = memory.data(8 * BLOCK + 16, 16);
const members = memory.data(MEMBER_BYTES * MAX_MEMBERS, 16);
const keyPlanes = memory.data(4 * 8, 16);
const keys = memory.data(BLOCK, 16);
const tallies = memory.data(TALLY_BYTES << 8, 64);
let memberCount = 0;
let keyBits = 0;
let lane: usize = 0;
let patterns = 0;

export function setContributions(offsets: usize, laneArrays: usize, patternCount: i32): void {
  lane = laneArrays;
  patterns = patternCount;
  bytesToWords(bytesAt(offsets, 0), bytesAt(offsets, 1), bytesAt(offsets, 2), bytesAt(offsets, 3), hammings);
  bytesToWords(bytesAt(offsets, 4), bytesAt(offsets, 5), oneBytes, oneBytes, hammings + 4 * BLOCK);
  for (let at: usize = 0; at < 4 * <usize>BLOCK; at += 4) {
    const count = v128.load32_splat(laneArrays + at, LANE_SMALL_COUNT);
    const first = i32x4.extend_low_i16x8_u(v128.load8x8_u(at, hammings));
    const second = i32x4.extend_low_i16x8_u(v128.load8x8_u(at, hammings + 4 * BLOCK));
    v128.store(8 * at, i32x4.mul(first, count), contributions);
    v128.store(8 * at, i32x4.replace_lane(i32x4.mul(second, count), 3, 1), contributions + 16);
  }
}

function bytesAt(offsets: usize, slot: i32): usize {
  const record = load<u32>(offsets + slot * OFFSET_BYTES, OFFSET_RECORD);
  return bytesOf(record, ERROR_HAMMING, hammingBytes + (slot & 3) * BLOCK);
}

/** Its `counts` are up to date after the next `countBundle`. */
export function addToBundle(macro: i32, counts: usize): void {
  const fits = memberCount < MAX_MEMBERS && findInputs(macro, members + memberCount * MEMBER_BYTES);
  if (!fits) {
    countBundle();
    findInputs(macro, members);
  }
  store<u32>(members + memberCount * MEMBER_BYTES, counts, MEMBER_COUNTS);
  memberCount++;
}

/** Expresses the macro's inputs by key bits, adding to the key. False if that would grow too long. */
function findInputs(macro: i32, member: usize): bool {
  let bits = keyBits;
  let toggles: u64 = 0;
  let minterm = 0;
  for (let input = 0; input < inputCount(macro); input++) {
    const plane = golden(netAt(macro, input));
    let like = golden(0);
    if (!areAlike(plane, like)) {
      const bit = findAlike(plane, keyPlanes, 0, bits);
      if (bit == MAX_KEY_BITS) return false;
      if (bit == bits) setEntry(keyPlanes, bits++, plane);
      like = entry(keyPlanes, bit);
      toggles |= (<u64>1) << (8 * bit + input);
    }
    minterm |= startsApart(plane, like) << input;
  }
  keyBits = bits;
  store<u64>(member, toggles);
  store<u32>(member, minterm, MEMBER_MINTERM);
  return true;
}

export function countBundle(): void {
  if (memberCount == 0) return;
  for (let bit = keyBits; bit < 8; bit++) setEntry(keyPlanes, bit, golden(0));
  const spreadBits = spread(keyPlanes, keyBits, 8);
  planesToBytes(keyPlanes, keys);
  tallyPatterns(lane + LANE_SCALE, patterns);
  for (let key = 0; key < 1 << keyBits; key++) emptyTallies(key, spreadBits);
  memberCount = 0;
  keyBits = 0;
}

function tallyPattern(key: u32, contribution: usize, scale: usize): void {
  const tally = <usize>key * TALLY_BYTES;
  v128.store(tally, i32x4.add(v128.load(tally, tallies), v128.load(contribution)), tallies);
  v128.store(tally, i32x4.add(v128.load(tally, tallies + 16), v128.load(contribution, 16)), tallies + 16);
  store<f64>(tally, load<f64>(tally, tallies + TALLY_SCALE) + load<f64>(scale), tallies + TALLY_SCALE);
}

function tallyPatterns(scales: usize, count: usize): void {
  let pattern: usize = 0;
  let from = contributions;
  for (; pattern + 3 < count; pattern += 4, from += 4 * CONTRIBUTION_BYTES, scales += 32) {
    const four = load<u32>(pattern, keys);
    inline.always(tallyPattern(four & 255, from, scales));
    inline.always(tallyPattern((four >> 8) & 255, from + CONTRIBUTION_BYTES, scales + 8));
    inline.always(tallyPattern((four >> 16) & 255, from + 2 * CONTRIBUTION_BYTES, scales + 16));
    inline.always(tallyPattern(four >> 24, from + 3 * CONTRIBUTION_BYTES, scales + 24));
  }
  for (; pattern < count; pattern++, from += CONTRIBUTION_BYTES, scales += 8)
    tallyPattern(load<u8>(pattern, keys), from, scales);
}

/** Moves the tallies of a key, over all its spare bits, to the counts of each member. */
function emptyTallies(key: i32, spreadBits: i32): void {
  let low = i32x4.splat(0);
  let high = low;
  let scale: f64 = 0;
  for (let spreadKey = key; spreadKey < 1 << spreadBits; spreadKey += 1 << keyBits) {
    const tally = tallies + spreadKey * TALLY_BYTES;
    if (load<u32>(tally, TALLY_PATTERNS) == 0) continue;
    low = i32x4.add(low, v128.load(tally));
    high = i32x4.add(high, v128.load(tally, 16));
    scale += load<f64>(tally, TALLY_SCALE);
    v128.store(tally, i32x4.splat(0));
    v128.store(tally, i32x4.splat(0), 16);
    store<f64>(tally, 0, TALLY_SCALE);
  }
  if (!v128.any_true(high)) return;

  let keyBytes: u64 = 0;
  for (let bit = 0; bit < keyBits; bit++) if (key & (1 << bit)) keyBytes |= (<u64>255) << (8 * bit);
  let pattern = -1;
  for (let member = members; member < members + memberCount * MEMBER_BYTES; member += MEMBER_BYTES) {
    // No two bytes have a bit in common, so a factor with a 1 in each gathers them all in its top one.
    const toggled = <i32>(((load<u64>(member) & keyBytes) * (u64.MAX_VALUE / 255)) >> 56);
    const counted =
      load<u32>(member, MEMBER_COUNTS) + (toggled ^ load<u32>(member, MEMBER_MINTERM)) * COUNTED_BYTES;
    // Pairs ascend, so one from an earlier block stays the first.
    const isNew = load<f64>(counted, COUNTED_PATTERNS) == 0;
    const known = isNew ? u32.MAX_VALUE : load<u32>(counted, COUNTED_PAIR);
    if (known > load<u32>(lane, LANE_PAIR)) {
      if (pattern < 0) pattern = firstPattern(keys, keyBits, key);
      store<u32>(counted, min(known, load<u32>(lane + 4 * pattern, LANE_PAIR)), COUNTED_PAIR);
    }
    inline.always(addWidened(counted, low));
    inline.always(addWidened(counted + 32, high));
    store<f64>(counted, load<f64>(counted, COUNTED_SCALE) + scale, COUNTED_SCALE);
  }
}

/** Adds four u32 to four f64. */
function addWidened(to: usize, four: v128): void {
  addFloats(to, f64x2.convert_low_i32x4_u(four));
  addFloats(to + 16, f64x2.convert_low_i32x4_u(v128.shuffle<u64>(four, four, 1, 1)));
}
