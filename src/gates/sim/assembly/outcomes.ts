// Sorts the patterns by what a hardening made of a wrong result.
import { listInputPlanes } from './keys';
import { BLOCK, ERROR_DISTANCE, ERROR_HAMMING, LANE_COUNT, PLANE, SUM_BYTES, SUM_CORRECTED } from './layout';
import { clear, entry, equal, repeats, setEntry } from './planes';
import { golden, inputCount } from './propagate';
import { planesToBytes } from './transpose';

/** Copies of each tally, so that a run of equal keys does not wait on its own stores. */
const COPIES = 4;

const wasWrong = memory.data(PLANE, 64);
const isWrong = memory.data(PLANE, 64);
const differs = memory.data(PLANE, 64);
const grew = memory.data(PLANE, 64);
const keyPlanes = memory.data(4 * (2 + 8), 16);
const keys = memory.data(BLOCK, 16);
const tallies = memory.data(8 * COPIES * 256, 64);
/** The two planes of outcomes that the tallies are of. Empty ones never match, since they are not tallied. */
const tallied = memory.data(2 * PLANE, 64);

export function addOutcomes(
  macro: i32,
  raw: usize,
  hardened: usize,
  lane: usize,
  patterns: i32,
  buckets: usize,
): void {
  compareDistances(raw, hardened);
  // The outcome in two bits: 1 corrected, 2 reduced, 3 worse; 0 for anything else.
  let any = i32x4.splat(0);
  for (let at: usize = 0; at < <usize>PLANE; at += 16) {
    const changed = v128.and(v128.load(wasWrong + at), v128.load(differs + at));
    const stillWrong = v128.load(isWrong + at);
    v128.store(wasWrong + at, v128.andnot(changed, v128.andnot(stillWrong, v128.load(grew + at))));
    v128.store(isWrong + at, v128.and(changed, stillWrong));
    any = v128.or(any, changed);
  }
  if (!v128.any_true(any)) return;

  // A macro's inversions often fare alike.
  if (!equal(wasWrong, tallied) || !equal(isWrong, tallied + PLANE)) tallyOutcomes(macro, lane, patterns);
  for (let minterm = 0; minterm < 1 << inputCount(macro); minterm++) {
    for (let outcome = 1; outcome < 4; outcome++) {
      const tally = tallies + 8 * COPIES * (4 * minterm + outcome);
      const halves = f64x2.add(v128.load(tally), v128.load(tally, 16));
      const sum = buckets + minterm * SUM_BYTES + SUM_CORRECTED + 8 * (outcome - 1);
      store<f64>(sum, load<f64>(sum) + f64x2.extract_lane(halves, 0) + f64x2.extract_lane(halves, 1));
    }
  }
}

export function forgetOutcomes(): void {
  clear(tallied);
  clear(tallied + PLANE);
}

function tallyOutcomes(macro: i32, lane: usize, patterns: i32): void {
  memory.copy(tallied, wasWrong, PLANE);
  memory.copy(tallied + PLANE, isWrong, PLANE);
  setEntry(keyPlanes, 0, wasWrong);
  setEntry(keyPlanes, 1, isWrong);
  listInputPlanes(macro, keyPlanes + 8);
  planesToBytes(keyPlanes, keys);
  memory.fill(tallies, 0, (8 * COPIES * 4) << inputCount(macro));
  for (let pattern: usize = 0; pattern < <usize>patterns; pattern++) {
    const tally = tallies + 8 * (COPIES * i32(load<u8>(keys + pattern)) + (i32(pattern) & (COPIES - 1)));
    store<f64>(tally, load<f64>(tally) + load<f64>(lane + 8 * pattern, LANE_COUNT));
  }
}

/** The highest bit in which the two distances differ says whether the hardened one is larger. */
function compareDistances(raw: usize, hardened: usize): void {
  clear(wasWrong);
  clear(isWrong);
  clear(differs);
  clear(grew);
  for (let plane = ERROR_DISTANCE; plane < ERROR_HAMMING; plane++) {
    const before = entry(raw, plane);
    const after = entry(hardened, plane);
    if (before == golden(0) && after == golden(0)) continue;
    if (repeats(raw, plane) && repeats(hardened, plane)) continue;
    for (let at: usize = 0; at < <usize>PLANE; at += 16) {
      const x = v128.load(before + at);
      const y = v128.load(after + at);
      v128.store(wasWrong + at, v128.or(v128.load(wasWrong + at), x));
      v128.store(isWrong + at, v128.or(v128.load(isWrong + at), y));
      v128.store(differs + at, v128.or(v128.load(differs + at), v128.xor(x, y)));
      v128.store(grew + at, v128.bitselect(y, v128.load(grew + at), v128.xor(x, y)));
    }
  }
}
