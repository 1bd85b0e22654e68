// A tensor's values as the bits that store them.
import type { TensorData } from './tensor.js';

/** The same memory, as unsigned integers. */
export function wordsOf({
  buffer,
  byteOffset,
  length,
  BYTES_PER_ELEMENT,
}: TensorData): Uint32Array | Uint8Array {
  return BYTES_PER_ELEMENT === 4
    ? new Uint32Array(buffer, byteOffset, length)
    : new Uint8Array(buffer, byteOffset, length);
}

/** The same memory, for comparing: a NaN then equals itself. */
export function bytesOf({ buffer, byteOffset, byteLength }: TensorData): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}

/** In place, so a second call undoes it. */
export function invertBit(values: TensorData, at: number, bit: number): void {
  wordsOf(values)[at] ^= 1 << bit;
}
