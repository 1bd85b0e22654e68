// Prints the rows of a table. `../csv.ts` is its host, and documents these exports.
import { putNumber } from './print';

const COMMA: u8 = 0x2c;
const LINE_FEED: u8 = 0x0a;

export function heapBase(): usize {
  return __heap_base;
}

export function putRows(values: usize, texts: usize, columns: i32, rows: i32, to: usize): usize {
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const value = load<f64>(values + 8 * (column * rows + row));
      const list = <usize>load<u32>(texts + 4 * column);
      if (!isNaN(value)) to = list ? putText(list, <usize>value, to) : putNumber(value, to);
      store<u8>(to++, COMMA);
    }
    store<u8>(to - 1, LINE_FEED);
  }
  return to;
}

/** It may write up to 15 bytes too many. */
function putText(list: usize, text: usize, to: usize): usize {
  const offset = <usize>load<u32>(list + 4 * text, 4);
  const start = <usize>load<u32>(list) + offset;
  const length = <usize>load<u32>(list + 4 * text, 8) - offset;
  for (let at: usize = 0; at < length; at += 16) v128.store(to + at, v128.load(start + at));
  return to + length;
}
