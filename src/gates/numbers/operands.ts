import type { NumberType } from './formats.js';

/** One word of an operation, and so one column of a trace. */
export interface Operand extends NumberType {
  readonly name: string;
}

const NAMES = ['a', 'b', 'c'];

/** A circuit of no arithmetic shape has `a` alone, and `c` is an addend. */
export const operandNames = (count: number): string[] => NAMES.slice(0, count);
