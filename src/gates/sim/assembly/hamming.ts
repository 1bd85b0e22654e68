// The Hamming distance, as a multiplier's tree would add it: full adders fold each column of planes into one,
// and their carries join the next column.
import { ERROR_BELOW, ERROR_HAMMING, PLANE } from './layout';
import { entry, repeats, room, setEntry } from './planes';
import { golden } from './propagate';

const COLUMNS = ERROR_BELOW - ERROR_HAMMING;
const COLUMN_BYTES = 4 * ERROR_HAMMING;

const columns = memory.data(COLUMNS * COLUMN_BYTES, 16);
const heights = memory.data(4 * COLUMNS, 16);

function push(column: i32, plane: usize): void {
  const height = entry(heights, column);
  setEntry(columns + column * COLUMN_BYTES, <i32>height, plane);
  setEntry(heights, column, height + 1);
}

/** Overwrites the planes of `differences`. One that stands there n times must have room for n planes. */
export function countDifferences(differences: usize, lowest: i32, highest: i32, record: usize): void {
  for (let bit = lowest, run = 1; bit <= highest; bit += run) {
    run = 1;
    while (bit + run <= highest && repeats(differences, bit + run)) run++;
    const plane = entry(differences, bit);
    if (plane == golden(0)) continue;
    // A run joins the columns of its length's binary digits.
    for (let digits = run, copy = plane; digits != 0; digits &= digits - 1, copy += PLANE) {
      if (copy != plane) memory.copy(copy, plane, PLANE);
      push(ctz(digits), copy);
    }
  }
  for (let column = 0; column < COLUMNS; column++) {
    if (entry(heights, column) == 0) continue;
    setEntry(record, ERROR_HAMMING + column, room(record, ERROR_HAMMING + column));
    fold(column, room(record, ERROR_HAMMING + column));
  }
}

function fold(column: i32, sum: usize): void {
  const planes = columns + column * COLUMN_BYTES;
  const height = <i32>entry(heights, column);
  setEntry(heights, column, 0);
  let first = height & 1 ? entry(planes, height - 1) : golden(0);
  if (height == 1) memory.copy(sum, first, PLANE);
  for (let adder = 0; adder < height >> 1; adder++) {
    const x = entry(planes, 2 * adder);
    const y = entry(planes, 2 * adder + 1);
    for (let at: usize = 0; at < <usize>PLANE; at += 16) {
      const carryIn = v128.load(first + at);
      const half = v128.xor(v128.load(x + at), v128.load(y + at));
      v128.store(sum + at, v128.xor(half, carryIn));
      v128.store(x + at, v128.bitselect(carryIn, v128.load(x + at), half));
    }
    push(column + 1, x);
    first = sum;
  }
}
