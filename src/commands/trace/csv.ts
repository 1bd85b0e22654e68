import { InputError } from '../../base/errors.js';
import { sumOf } from '../../base/lists.js';
import type { CountedSums } from './sums.js';

const PIECE_LENGTH = 2 ** 16;
/** The most that Node writes at once. */
const MOST_BYTES = 2 ** 31 - 1;

/** Made in pieces, since the whole may be longer than a string can be. */
export function csvOf({ terms, a, b, c, counts }: CountedSums): Uint8Array {
  const pieces: Uint8Array[] = [];
  const factors = terms === 1 ? ['a,b'] : Array.from({ length: terms }, (_, term) => `a${term},b${term}`);
  let text = `${factors.join()}${c ? ',c' : ''},count\n`;
  counts.forEach((count, row) => {
    for (let at = row * terms; at < (row + 1) * terms; at++) text += `${a[at]},${b[at]},`;
    text += c ? `${c[row]},${count}\n` : `${count}\n`;
    if (text.length < PIECE_LENGTH) return;
    pieces.push(Buffer.from(text));
    text = '';
  });
  pieces.push(Buffer.from(text));
  if (sumOf(pieces, ({ length }) => length) > MOST_BYTES)
    throw new InputError('The trace would take more than 2 GiB. Give fewer --operations.');
  return Buffer.concat(pieces);
}
