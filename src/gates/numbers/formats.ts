// How a word of bits is read as a number. Operands and results each have a format of their own.

export const NUMBER_FORMATS = ['int', 'uint'] as const;
export type NumberFormat = (typeof NUMBER_FORMATS)[number];

export interface NumberType {
  readonly width: number;
  readonly format: NumberFormat;
}

export interface Range {
  readonly low: bigint;
  readonly high: bigint;
}

export const integerFormat = (isSigned: boolean): NumberFormat => (isSigned ? 'int' : 'uint');

export function rangeOf(width: number, signed: boolean): Range {
  const low = signed ? -(1n << BigInt(width - 1)) : 0n;
  return { low, high: low + (1n << BigInt(width)) - 1n };
}

/** The value of the low `width` bits. */
export function wrap(value: bigint, width: number, signed: boolean): bigint {
  return signed ? BigInt.asIntN(width, value) : BigInt.asUintN(width, value);
}
