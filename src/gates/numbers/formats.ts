// How a word of bits is read as a number. Operands and results each have a format of their own.

export interface Range {
  readonly low: bigint;
  readonly high: bigint;
}

interface Definition {
  /** Of the low `width` bits. */
  value(width: number, bits: bigint): bigint;
  /** Given how many patterns of bits there are. */
  range(patterns: bigint): Range;
}

const FORMATS = {
  int: { value: BigInt.asIntN, range: (patterns) => ({ low: -patterns / 2n, high: patterns / 2n - 1n }) },
  uint: { value: BigInt.asUintN, range: (patterns) => ({ low: 0n, high: patterns - 1n }) },
} satisfies Record<string, Definition>;

export type Format = keyof typeof FORMATS;
export const FORMAT_NAMES = Object.keys(FORMATS) as Format[];

export interface NumberType {
  readonly width: number;
  readonly format: Format;
}

export const integerType = (width: number, signed: boolean): NumberType => ({
  width,
  format: signed ? 'int' : 'uint',
});

export const isSigned = ({ format }: NumberType): boolean => format === 'int';

export const rangeOf = ({ width, format }: NumberType): Range => FORMATS[format].range(1n << BigInt(width));

/** What the low bits of `value` stand for. */
export const wrap = (value: bigint, { width, format }: NumberType): bigint =>
  FORMATS[format].value(width, value);
