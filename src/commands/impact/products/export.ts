// A product table as a file for other frameworks.
import { InputError, quote } from '../../../base/errors.js';
import { writeWhole } from '../../../base/io/files.js';
import { WEIGHTS } from './multiplier.js';

/** A row for each weight and a column for each activation, both ascending from the most negative. */
export function writeTable(path: string, table: Int32Array): void {
  const kind = /\.(npy|csv)$/i.exec(path)?.[1].toLowerCase();
  if (!kind)
    throw new InputError(`A product table is written as .npy or .csv, and ${quote(path)} ends in neither.`);
  writeWhole(path, kind === 'npy' ? npy(table) : csv(table));
}

function csv(table: Int32Array): string {
  const columns = table.length / WEIGHTS;
  const line = (row: number): string => `${table.subarray(row * columns, (row + 1) * columns).join()}\n`;
  return Array.from({ length: WEIGHTS }, (_, row) => line(row)).join('');
}

/** Version 1.0, whose data start at a multiple of 64 bytes. */
function npy(table: Int32Array): Uint8Array {
  const [preamble, start] = [10, 128];
  const header = `{'descr': '<i4', 'fortran_order': False, 'shape': (${WEIGHTS}, ${table.length / WEIGHTS}), }`;
  const file = Buffer.alloc(start + table.byteLength);
  file.write('\x93NUMPY\x01\x00', 'latin1');
  file.writeUInt16LE(start - preamble, preamble - 2);
  file.write(`${header.padEnd(start - preamble - 1)}\n`, preamble, 'latin1');
  table.forEach((product, at) => file.writeInt32LE(product, start + 4 * at));
  return file;
}
