import { InputError, quote } from '../../errors.js';

export type ReadNumber = (view: DataView, at: number, isLittleEndian: boolean) => number | bigint;

/** One of NumPy's scalar types, such as `<i4`. */
export interface Dtype {
  readonly name: string;
  readonly bytes: number;
  readonly isLittleEndian: boolean;
  /** Missing where the type holds no numbers that we can read. */
  readonly read?: ReadNumber;
  /** From this magnitude on, the type skips whole numbers. */
  readonly roundsFrom: number;
}

const READERS: Readonly<Record<string, ReadNumber | undefined>> = {
  b1: (view, at) => view.getUint8(at),
  i1: (view, at) => view.getInt8(at),
  u1: (view, at) => view.getUint8(at),
  i2: (view, at, little) => view.getInt16(at, little),
  u2: (view, at, little) => view.getUint16(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  i8: (view, at, little) => view.getBigInt64(at, little),
  u8: (view, at, little) => view.getBigUint64(at, little),
  f2: (view, at, little) => halfFloat(view.getUint16(at, little)),
  f4: (view, at, little) => view.getFloat32(at, little),
  f8: (view, at, little) => view.getFloat64(at, little),
};

const ROUNDS_FROM: Readonly<Record<string, number | undefined>> = { f2: 2 ** 11, f4: 2 ** 24, f8: 2 ** 53 };

export function dtypeOf(name: string): Dtype {
  if (/^.?O/.test(name)) {
    throw new InputError(
      'The array holds pickled Python objects, which are not read. Save array.astype("int64"), or write wider values as CSV.',
    );
  }
  const [, order, kind, size] = /^([<>|=]?)([a-zA-Z])(\d{1,9})(?:\[\w+\])?$/.exec(name) ?? [];
  if (!kind)
    throw new InputError(`The type ${quote(name)} is unknown. Save the array again with numpy.save.`);
  const read = READERS[kind + size];
  if (read && size !== '1' && order !== '<' && order !== '>') {
    throw new InputError(`The type ${quote(name)} has no byte order. Save the array again with numpy.save.`);
  }
  const bytes = Number(size) * (kind === 'U' ? 4 : 1);
  return {
    name,
    bytes,
    isLittleEndian: order === '<',
    read,
    roundsFrom: ROUNDS_FROM[kind + size] ?? Infinity,
  };
}

/** Node 20 has no `getFloat16`. */
function halfFloat(bits: number): number {
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, bits & 1023];
  if (exponent === 31) return fraction === 0 ? sign * Infinity : NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25));
}
