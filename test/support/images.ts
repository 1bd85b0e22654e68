import type { ImageOptions } from '../../src/onnx/images/images.js';
import { openImages } from '../../src/onnx/images/open.js';
import { npyOf } from '../gates/workload/builders.js';
import type { InputFormat } from '../../src/onnx/model/shape.js';

/** For each kind of typed array, NumPy's name and the IDX code. */
const TYPES: Record<string, [string, number?]> = {
  Buffer: ['|u1', 0x08],
  Uint8Array: ['|u1', 0x08],
  Int8Array: ['|i1', 0x09],
  Uint16Array: ['<u2'],
  Int16Array: ['<i2', 0x0b],
  Uint32Array: ['<u4'],
  Int32Array: ['<i4', 0x0c],
  BigUint64Array: ['<u8'],
  BigInt64Array: ['<i8'],
  Float32Array: ['<f4', 0x0d],
  Float64Array: ['<f8', 0x0e],
};

function bytesOf(values: NodeJS.TypedArray, bigEndian: boolean) {
  const bytes = Buffer.from(new Uint8Array(values.buffer, values.byteOffset, values.byteLength));
  const size = values.BYTES_PER_ELEMENT;
  if (bigEndian) for (let at = 0; at < bytes.length; at += size) bytes.subarray(at, at + size).reverse();
  return bytes;
}

/** The bytes of a `.npy` file. */
export function npy(
  values: NodeJS.TypedArray,
  dims: readonly number[] = [values.length],
  { bigEndian = false, byColumn = false } = {},
) {
  const type = TYPES[values.constructor.name][0].replace('<', bigEndian ? '>' : '<');
  const shape = `(${dims.join(', ')}${dims.length === 1 ? ',' : ''})`;
  return npyOf(`'${type}'`, shape, bytesOf(values, bigEndian), { byColumn });
}

/** The bytes of an IDX file. */
export function idx(values: NodeJS.TypedArray, dims: readonly number[] = [values.length]) {
  const code = TYPES[values.constructor.name][1];
  if (!code) throw new Error(`IDX has no ${values.constructor.name}`);
  return Buffer.concat([
    Buffer.of(0, 0, code, dims.length),
    bytesOf(Uint32Array.from(dims), true),
    bytesOf(values, true),
  ]);
}

/** Opens images and reads them all. */
export async function readImages(
  options: ImageOptions,
  dims: InputFormat['dims'],
  type: InputFormat['type'] = 'float32',
) {
  const images = await openImages(options, { model: 'net.onnx', type, dims });
  const values: number[] = [];
  for await (const { data } of images.batches(2)) values.push(...data);
  return { ...images, values, labels: images.labels && [...images.labels] };
}
