// Patterns are tallied by a key: a byte whose bits come from a table of eight planes.
import { PLANE } from './layout';
import { areAlike, entry, setEntry } from './planes';
import { golden, inputCount, netAt } from './propagate';

const SPREAD_BITS = 2;

/** The lowest bits of each pattern's number, which are those of its byte's (see transpose.ts). */
const counter = memory.data(SPREAD_BITS * PLANE, 64);
for (let bit = 0; bit < SPREAD_BITS; bit++)
  for (let byte = 0; byte < PLANE; byte++)
    store<u8>(counter + bit * PLANE + byte, (byte >> bit) & 1 ? 255 : 0);

/** Lists the planes of the macro's inputs, and fills up to eight with zeros. */
export function listInputPlanes(macro: i32, table: usize): void {
  for (let input = 0; input < 8; input++) {
    setEntry(table, input, golden(input < inputCount(macro) ? netAt(macro, input) : 0));
  }
}

/**
 * A run of patterns with one key would wait on its own stores to the tally, so spare bits after the key's
 * first `bits` deal it to several. Returns how many bits the key then has.
 */
export function spread(table: usize, bits: i32, limit: i32): i32 {
  const total = min(limit, bits + SPREAD_BITS);
  for (let bit = bits; bit < total; bit++) setEntry(table, bit, counter + (bit - bits) * PLANE);
  return total;
}

/** The key bit from `first` on whose plane equals this one or is its opposite; `end` if there is none. */
export function findAlike(plane: usize, table: usize, first: i32, end: i32): i32 {
  let bit = first;
  while (bit < end && !areAlike(plane, entry(table, bit))) bit++;
  return bit;
}

/** The first pattern that has this key in its lowest bits. There must be one. */
export function firstPattern(keys: usize, bits: i32, key: i32): i32 {
  const proper = (1 << bits) - 1;
  const mask = i8x16.splat(<i8>proper);
  let at = 0;
  let matches = 0;
  for (; matches == 0; at += 16)
    matches = i8x16.bitmask(i8x16.eq(v128.and(v128.load(keys + at), mask), i8x16.splat(<i8>key)));
  return at - 16 + ctz(matches);
}
