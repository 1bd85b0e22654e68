import type { Operation } from './circuit.js';
import { wrap, type NumberType } from '../numbers/formats.js';

type Operands = readonly bigint[];

interface Arithmetic {
  value(x: Operands): bigint;
  text(x: Operands): string;
}

export const ARITHMETIC: Readonly<Record<Operation, Arithmetic>> = {
  mul: {
    value: ([a, b]) => a * b,
    text: ([a, b]) => `${a} x ${b}`,
  },
  add: {
    value: ([a, b]) => a + b,
    text: ([a, b]) => `${a} + ${b}`,
  },
  sub: {
    value: ([a, b]) => a - b,
    text: ([a, b]) => `${a} - ${b}`,
  },
  mac: {
    value: ([a, b, c]) => a * b + c,
    text: ([a, b, c]) => `${a} x ${b} + ${c}`,
  },
};

/** A result that is narrower than the exact one wraps around, as in an adder, or a multiplier of the low half. */
export function exactArithmetic(op: Operation, result: NumberType): (x: Operands) => bigint {
  const { value } = ARITHMETIC[op];
  return (operands) => wrap(value(operands), result);
}

export function formatOperation(op: Operation, operands: Operands): string {
  return ARITHMETIC[op].text(operands);
}
