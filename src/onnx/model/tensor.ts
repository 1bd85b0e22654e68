import { type TensorProto, TensorProto_DataType as DataType } from 'onnx-buf';
import { sizeOf } from './shape.js';

export const ARRAYS = {
  float32: Float32Array,
  uint8: Uint8Array,
  int8: Int8Array,
  int32: Int32Array,
} as const;

export type ElementType = keyof typeof ARRAYS;
export type TensorData = Float32Array | Uint8Array | Int8Array | Int32Array;

/** As ONNX Runtime takes and gives them. Types that we do not compute with only pass through. */
export interface Tensor {
  readonly type: string;
  readonly dims: readonly number[];
  readonly data: TensorData;
}

/** By name. */
export type Tensors = Readonly<Record<string, Tensor>>;

const NAMES: Readonly<Record<string, DataType>> = {
  float32: DataType.FLOAT,
  float64: DataType.DOUBLE,
};

export function typeName(code: DataType): string {
  return (
    Object.keys(NAMES).find((name) => NAMES[name] === code) ?? DataType[code]?.toLowerCase() ?? 'unknown'
  );
}

export function typeCode(name: string): DataType {
  return NAMES[name] ?? DataType[name.toUpperCase() as keyof typeof DataType];
}

/** Null if its data does not fill its shape. A tensor of a foreign type comes without data. */
export function tensorOf(proto: TensorProto): Tensor | null {
  const [type, dims] = [typeName(proto.dataType), proto.dims.map(Number)];
  if (!(type in ARRAYS)) return { type, dims, data: new Uint8Array() };
  const Elements = ARRAYS[type as ElementType];
  if (proto.rawData.length % Elements.BYTES_PER_ELEMENT !== 0) return null;
  // Copied, since the bytes need not be aligned.
  const data =
    proto.rawData.length > 0
      ? new Elements(new Uint8Array(proto.rawData).buffer)
      : Elements.from(type === 'float32' ? proto.floatData : proto.int32Data);
  return data.length === sizeOf(dims) ? { type, dims, data } : null;
}
