// A short way to the buckets. An inversion's ED often takes only a few values in a block: its planes are all 1,
// all 0, or copies of a few others, here called steps. Then one loop serves all three inversions of a macro. It counts
// patterns by a key of input bits and step bits, and ED is multiplied in once per key.
import {
  BLOCK,
  ERROR_DISTANCE,
  ERROR_HAMMING,
  LANE_PAIR,
  LANE_SCALE,
  LANE_SMALL_COUNT,
  SUM_BYTES,
} from './layout';
import { areAlike, entry, repeats, setEntry, startsApart } from './planes';
import { findAlike, firstPattern, listInputPlanes, spread } from './keys';
import { golden, inputCount } from './propagate';
import { addAlike, addFloats, isWorse, keepWorst } from './sums';
import { bytesToWords, planesToBytes } from './transpose';
import { bytesOf, hasPlanes, oneBytes } from './words';

const KEY_BITS = 8;
/** Here they count from 0: of the first output, of the second, of both. */
const INVERSIONS = 3;
// A tally: u32 sums of W·hamming for each inversion and of W, then f64 sums of the RED scale and of 1.
const TALLY_OPERATIONS = 12;
const TALLY_SCALE = 16;
const TALLY_PATTERNS = 24;
const TALLY_BYTES = 32;

const keyPlanes = memory.data(4 * KEY_BITS, 16);
let keyBits = 0;
/** For each inversion, as 128-bit numbers: the ED bits that each key bit toggles, and last the ED of key 0. */
const toggles = memory.data(16 * INVERSIONS * (KEY_BITS + 1), 16);
const keys = memory.data(BLOCK, 16);
const hammingBytes = memory.data(INVERSIONS * BLOCK, 16);
const hammings = memory.data(4 * BLOCK, 16);
const tallies = memory.data(TALLY_BYTES * (1 << KEY_BITS), 64);

export function addSteppedErrors(
  macro: i32,
  first: usize,
  second: usize,
  both: usize,
  lane: usize,
  patterns: i32,
  buckets: usize,
): i32 {
  const inputs = inputCount(macro);
  listInputPlanes(macro, keyPlanes);
  keyBits = inputs;
  let stepped = 0;
  let left = 0;
  for (let inversion = 0; inversion < INVERSIONS; inversion++) {
    const record = inversion == 0 ? first : inversion == 1 ? second : both;
    if (!record || !hasPlanes(record, ERROR_DISTANCE, ERROR_HAMMING)) continue;
    if (findSteps(record, inversion, inputs)) stepped |= 1 << inversion;
    else left |= 2 << inversion;
  }
  if (stepped == 0) return left;

  const spreadBits = spread(keyPlanes, keyBits, KEY_BITS);
  planesToBytes(keyPlanes, keys);
  bytesToWords(
    stepped & 1 ? bytesOf(first, ERROR_HAMMING, hammingBytes) : oneBytes,
    stepped & 2 ? bytesOf(second, ERROR_HAMMING, hammingBytes + BLOCK) : oneBytes,
    stepped & 4 ? bytesOf(both, ERROR_HAMMING, hammingBytes + 2 * BLOCK) : oneBytes,
    oneBytes,
    hammings,
  );
  tallyPatterns(lane, patterns);
  for (let key = (1 << spreadBits) - 1; key >= 1 << keyBits; key--) foldTally(key);
  for (let key = 0; key < 1 << keyBits; key++) emptyTally(key, stepped, inputs, lane, buckets);
  return left;
}

function toggleOf(inversion: i32, keyBit: i32): usize {
  return toggles + 16 * (inversion * (KEY_BITS + 1) + keyBit);
}

function setToggle(inversion: i32, keyBit: i32, bit: i32): void {
  const at = toggleOf(inversion, keyBit) + (bit >> 3);
  store<u8>(at, load<u8>(at) | (1 << u8(bit & 7)));
}

/** Expresses the record's ED by key bits, adding steps to the key. False if the key would grow too long. */
function findSteps(record: usize, inversion: i32, firstStep: i32): bool {
  const keyBitsBefore = keyBits;
  const zero = golden(0);
  for (let keyBit = firstStep; keyBit <= KEY_BITS; keyBit++)
    v128.store(toggleOf(inversion, keyBit), i32x4.splat(0));
  for (let bit = 0, step = 0; bit < ERROR_HAMMING; bit++) {
    const plane = entry(record, ERROR_DISTANCE + bit);
    if (plane == zero) continue;
    if (!repeats(record, ERROR_DISTANCE + bit)) step = stepOf(plane, firstStep);
    if (step < 0) {
      for (let added = keyBitsBefore; added < keyBits; added++) setEntry(keyPlanes, added, zero);
      keyBits = keyBitsBefore;
      return false;
    }
    setToggle(inversion, step, bit);
    if (step < KEY_BITS && startsApart(plane, entry(keyPlanes, step))) setToggle(inversion, KEY_BITS, bit);
  }
  return true;
}

/** The key bit that the plane equals or is the opposite of; `KEY_BITS` if it is all 1, and -1 if the key is full. */
function stepOf(plane: usize, firstStep: i32): i32 {
  if (areAlike(plane, golden(0))) return KEY_BITS;
  const step = findAlike(plane, keyPlanes, firstStep, keyBits);
  if (step < keyBits) return step;
  if (keyBits == KEY_BITS) return -1;
  setEntry(keyPlanes, keyBits, plane);
  return keyBits++;
}

function tallyPattern(lane: usize, pattern: usize): void {
  const tally = tallies + <usize>load<u8>(keys + pattern) * TALLY_BYTES;
  const hamming = i32x4.extend_low_i16x8_u(v128.load8x8_u(hammings + 4 * pattern));
  const weighted = i32x4.mul(hamming, v128.load32_splat(lane + 4 * pattern, LANE_SMALL_COUNT));
  v128.store(tally, i32x4.add(v128.load(tally), weighted));
  addFloats(tally + TALLY_SCALE, v128.load64_lane(lane + 8 * pattern, f64x2.splat(1), 0, LANE_SCALE));
}

function tallyPatterns(lane: usize, patterns: i32): void {
  let pattern: usize = 0;
  for (; pattern + 3 < <usize>patterns; pattern += 4) {
    inline.always(tallyPattern(lane, pattern));
    inline.always(tallyPattern(lane, pattern + 1));
    inline.always(tallyPattern(lane, pattern + 2));
    inline.always(tallyPattern(lane, pattern + 3));
  }
  for (; pattern < <usize>patterns; pattern++) tallyPattern(lane, pattern);
}

/** Moves the tally of a spread key to that of the key proper. */
function foldTally(key: i32): void {
  const from = tallies + TALLY_BYTES * key;
  const to = tallies + TALLY_BYTES * (key & ((1 << keyBits) - 1));
  v128.store(to, i32x4.add(v128.load(to), v128.load(from)));
  addFloats(to + TALLY_SCALE, v128.load(from, TALLY_SCALE));
  clearTally(from);
}

function clearTally(tally: usize): void {
  v128.store(tally, i32x4.splat(0));
  v128.store(tally, i32x4.splat(0), 16);
}

function emptyTally(key: i32, stepped: i32, inputs: i32, lane: usize, buckets: usize): void {
  const tally = tallies + TALLY_BYTES * key;
  const patterns = load<f64>(tally, TALLY_PATTERNS);
  if (patterns == 0) return;
  const operations = <f64>load<u32>(tally, TALLY_OPERATIONS);
  const scale = load<f64>(tally, TALLY_SCALE);

  for (let inversion = 0; inversion < INVERSIONS; inversion++) {
    if (!(stepped & (1 << inversion))) continue;
    let bits = v128.load(toggleOf(inversion, KEY_BITS));
    for (let step = inputs; step < keyBits; step++) {
      if (key & (1 << step)) bits = v128.xor(bits, v128.load(toggleOf(inversion, step)));
    }
    if (!v128.any_true(bits)) continue;
    const low = <u64>i64x2.extract_lane(bits, 0);
    const high = <u64>i64x2.extract_lane(bits, 1);
    const minterm = key & ((1 << inputs) - 1);
    const sums = buckets + (((inversion + 1) << inputs) + minterm) * SUM_BYTES;
    inline.always(addAlike(sums, bits, patterns, operations, scale, <f64>load<u32>(tally + 4 * inversion)));
    // Pairs ascend, so if the block's first pair would not win, the search can be saved.
    if (inline.always(isWorse(sums, low, high, load<u32>(lane, LANE_PAIR)))) {
      keepWorst(sums, low, high, load<u32>(lane + 4 * firstPattern(keys, keyBits, key), LANE_PAIR));
    }
  }
  clearTally(tally);
}
