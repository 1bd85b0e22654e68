// Reads tables of plane addresses as numbers, skipping the planes that are known to be 0.
import { BLOCK, PLANE } from './layout';
import { clear, entry, setEntry } from './planes';
import { current, golden } from './propagate';
import { bytesToWords, planesToBytes } from './transpose';

const zeroBytes = memory.data(BLOCK, 16);
export const oneBytes = memory.data(BLOCK, 16);
const wordBytes = memory.data(4 * BLOCK, 16);
const wordPlanes = memory.data(4 * 32, 16);

memory.fill(oneBytes, 1, BLOCK);

/** `count` is a multiple of 4. */
export function hasPlanes(table: usize, first: i32, count: i32): bool {
  const zero = i32x4.splat(<i32>golden(0));
  for (let plane = first; plane < first + count; plane += 4) {
    if (v128.any_true(v128.xor(v128.load(table + 4 * plane), zero))) return true;
  }
  return false;
}

/** Eight planes as a byte per pattern. Returns where they are: at `to`, unless all are 0. */
export function bytesOf(table: usize, first: i32, to: usize): usize {
  if (!hasPlanes(table, first, 8)) return zeroBytes;
  planesToBytes(table + 4 * first, to);
  return to;
}

/** 32 planes as a word per pattern. */
export function planesToWords(table: usize, first: i32, to: usize): void {
  bytesToWords(
    bytesOf(table, first, wordBytes),
    bytesOf(table, first + 8, wordBytes + BLOCK),
    bytesOf(table, first + 16, wordBytes + 2 * BLOCK),
    bytesOf(table, first + 24, wordBytes + 3 * BLOCK),
    to,
  );
}

export function readGolden(nets: usize, to: usize): void {
  for (let bit = 0; bit < 32; bit++) setEntry(wordPlanes, bit, golden(<i32>entry(nets, bit)));
  planesToWords(wordPlanes, 0, to);
}

const changes = memory.data(PLANE, 64);

export function readChanges(nets: usize, count: i32, to: usize): void {
  clear(changes);
  for (let bit = 0; bit < count; bit++) {
    const faulty = current(<i32>entry(nets, bit));
    const good = golden(<i32>entry(nets, bit));
    for (let at: usize = 0; faulty != good && at < <usize>PLANE; at += 16) {
      const differs = v128.xor(v128.load(faulty + at), v128.load(good + at));
      v128.store(changes + at, v128.or(v128.load(changes + at), differs));
    }
  }
  for (let bit = 0; bit < 32; bit++) setEntry(wordPlanes, bit, bit == 0 ? changes : golden(0));
  planesToWords(wordPlanes, 0, to);
}

/** The inverse of `readGolden`, for `count` nets. A short block is filled up with its last word, so that the spare patterns show nothing new. */
export function writeGolden(words: usize, stride: i32, patterns: i32, nets: usize, count: i32): void {
  // The transposition is its own inverse, but it reads by plane and writes by vector.
  const rows = wordBytes;
  const planes = wordBytes + BLOCK;
  for (let row = 0; row < 8; row++) setEntry(wordPlanes, row, rows + row * PLANE);
  for (let first = 0; first < count; first += 8) {
    for (let pattern = 0; pattern < BLOCK; pattern++) {
      const place = ((pattern >> 4) & 7) * PLANE + ((pattern >> 7) << 4) + (pattern & 15);
      store<u8>(rows + place, load<u8>(words + min(pattern, patterns - 1) * stride + (first >> 3)));
    }
    planesToBytes(wordPlanes, planes);
    for (let bit = first; bit < min(count, first + 8); bit++) {
      const plane = golden(<i32>entry(nets, bit));
      for (let at = 0; at < PLANE; at += 16)
        v128.store(plane + at, v128.load(planes + 8 * at + 16 * (bit & 7)));
    }
  }
}
