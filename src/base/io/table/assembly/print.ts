// Prints a finite number as JavaScript's `String` does.
import { exponent, shortestDigits } from './shortest';

const ZERO: u8 = 0x30;
const POINT: u8 = 0x2e;
const PLUS: u8 = 0x2b;
const MINUS: u8 = 0x2d;
const LETTER_E: u8 = 0x65;

/** Digits are worked out from the last, which ends halfway. */
const scratch = memory.data(64, 16);
const END = scratch + 32;

/** Returns where the number ends. It may write up to 32 bytes too many. */
export function putNumber(value: f64, to: usize): usize {
  if (value < 0) store<u8>(to++, MINUS);
  const size = abs(value);
  if (size == floor(size) && size <= f64.MAX_SAFE_INTEGER) return putWhole(<u64>size, to);

  const first = spell(shortestDigits(size));
  const point = <i32>(END - first) + exponent;
  let count = <i32>(END - first);
  while (load<u8>(first + count - 1) == ZERO) count--;
  if (point > 21 || point <= -6) {
    to = putWithPoint(first, count, 1, to);
    store<u8>(to, LETTER_E);
    store<u8>(to, point > 0 ? PLUS : MINUS, 1);
    return putWhole(abs(point - 1), to + 2);
  }
  if (point >= count) return putZeros(point - count, putDigits(first, count, to));
  if (point > 0) return putWithPoint(first, count, point, to);
  store<u8>(to, ZERO);
  store<u8>(to, POINT, 1);
  return putDigits(first, count, putZeros(-point, to + 2));
}

function putWhole(value: u64, to: usize): usize {
  const first = spell(value);
  return putDigits(first, <i32>(END - first), to);
}

/** Returns where the digits start. */
function spell(value: u64): usize {
  let at = END;
  // Eight at a time, since 32-bit division is the faster.
  for (; value >= 100_000_000; value /= 100_000_000) {
    let low = <u32>(value % 100_000_000);
    for (const end = at - 8; at > end; low /= 10) store<u8>(--at, ZERO + (low % 10));
  }
  let rest = <u32>value;
  do store<u8>(--at, ZERO + (rest % 10));
  while ((rest /= 10) > 0);
  return at;
}

function putWithPoint(first: usize, count: i32, point: i32, to: usize): usize {
  to = putDigits(first, point, to);
  if (point == count) return to;
  store<u8>(to, POINT);
  return putDigits(first + point, count - point, to + 1);
}

function putDigits(first: usize, count: i32, to: usize): usize {
  v128.store(to, v128.load(first));
  v128.store(to, v128.load(first, 16), 16);
  return to + count;
}

function putZeros(count: i32, to: usize): usize {
  for (; count > 0; count--) store<u8>(to++, ZERO);
  return to;
}
