import { createHash } from 'node:crypto';
import { endianness } from 'node:os';
import { InputError, printable } from '../../base/errors.js';
import type { HashedFile } from '../../base/io/files.js';
import { withCommas } from '../../base/number-text.js';
import { contentOf, peek, type Chunks, after } from '../../base/io/stream.js';
import { MOST_HEADER_BYTES } from '../../base/io/npy/header.js';
import { shapeText, sizeOf } from '../model/shape.js';
import { headerOf, type ArrayHeader } from './array-header.js';
import type { Pixels } from './source.js';

/** A `.npy` or IDX file that has as many bytes as its header says. Its first axis counts the rows. */
export interface ArrayFile extends ArrayHeader {
  readonly path: string;
  readonly name: string;
  readonly file: HashedFile;
}

/** Of an array in Fortran order, this much is gathered in each pass over the file. */
const GATHERED_BYTES = 2 ** 26;

/** Reads the file to its end, so that damage shows before any long work starts. */
export async function openArray(path: string): Promise<ArrayFile> {
  const [name, hash] = [printable(path), createHash('sha256')];
  const [head, content] = await peek(contentOf({ path, name, hash }), MOST_HEADER_BYTES);
  let header: ArrayHeader | undefined;
  let length = 0;
  // Within the loop, a refusal closes the file.
  for await (const chunk of content) {
    header ??= headerOf(head, name);
    length += chunk.length;
  }
  header ??= headerOf(head, name);
  const { shape, dtype, dataStart } = header;
  const end = dataStart + sizeOf(shape) * dtype.bytes;
  if (length < end) {
    throw new InputError(
      `${name} is truncated: it has ${withCommas(length)} of the ${withCommas(end)} bytes that the shape ${shapeText(shape)} needs. Copy or save it again.`,
    );
  }
  if (length > end) {
    throw new InputError(
      `${name} goes on after its array of the shape ${shapeText(shape)}. If it holds several arrays, join them with numpy.concatenate.`,
    );
  }
  return { ...header, path, name, file: { file: path, sha256: hash.digest('hex') } };
}

/** The bytes of the first `count` rows in C order, `size` rows at a time. */
export async function* rowsOf(array: ArrayFile, count: number, size: number): AsyncIterable<Uint8Array> {
  const rowBytes = sizeOf(array.shape.slice(1)) * array.dtype.bytes;
  let left = count * rowBytes;
  const nextBlock = (): Uint8Array => new Uint8Array(Math.min(left, size * rowBytes));
  let [block, filled] = [nextBlock(), 0];
  for await (const chunk of array.isByColumn ? gathered(array, count) : dataOf(array)) {
    for (let at = 0; at < chunk.length;) {
      const copied = chunk.copy(block, filled, at);
      at += copied;
      filled += copied;
      if (filled < block.length) continue;
      left -= filled;
      yield block;
      if (left === 0) return;
      [block, filled] = [nextBlock(), 0];
    }
  }
  throw new InputError(`${array.name} changed while it was read. Run the command again.`);
}

function dataOf({ path, name, dataStart }: ArrayFile): Chunks {
  return after(dataStart, contentOf({ path, name }));
}

/** In Fortran order each row is spread over the whole file, which holds a column for each of its elements. */
async function* gathered(array: ArrayFile, count: number): Chunks {
  const [rows, ...dims] = array.shape;
  const { bytes } = array.dtype;
  const places = dims.reduce(
    (inner, length) => Array.from({ length }, (_, index) => inner.map((at) => at * length + index)).flat(),
    [0],
  );
  const columns = { ...array, shape: [places.length, rows], isByColumn: false };
  const step = Math.ceil(GATHERED_BYTES / (places.length * bytes));
  for (let first = 0; first < count; first += step) {
    const taken = Math.min(step, count - first);
    const block = Buffer.alloc(taken * places.length * bytes);
    let column = 0;
    for await (const values of rowsOf(columns, places.length, 1)) {
      for (let row = 0; row < taken; row++) {
        const [from, to] = [(first + row) * bytes, (row * places.length + places[column]) * bytes];
        for (let byte = 0; byte < bytes; byte++) block[to + byte] = values[from + byte];
      }
      column++;
    }
    yield block;
  }
}

/** Bytes stay bytes; all else is rounded to float32. */
export function pixelsOf(block: Uint8Array, dtype: ArrayFile['dtype']): Pixels {
  if (dtype.bytes === 1) return dtype.name.endsWith('i1') ? new Int8Array(block.buffer) : block;
  if (dtype.name === '<f4' && endianness() === 'LE') return new Float32Array(block.buffer);
  return new Float32Array(numbersOf(block, dtype));
}

export function numbersOf(
  block: Uint8Array,
  { read, bytes, isLittleEndian }: ArrayFile['dtype'],
): Float64Array {
  const view = new DataView(block.buffer);
  const numbers = new Float64Array(block.length / bytes);
  for (let at = 0; at < numbers.length; at++) numbers[at] = Number(read(view, at * bytes, isLittleEndian));
  return numbers;
}
