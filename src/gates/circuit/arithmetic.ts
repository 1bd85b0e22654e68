import { type Circuit, type Operation, resultTypeOf } from './circuit.js';
import { wrap, type NumberType } from '../numbers/formats.js';

type Operands = readonly bigint[];

interface Definition {
  value(x: Operands): bigint;
  text(x: Operands): string;
}

/** Of a longer sum, a message shows so many products. */
const SHOWN_TERMS = 4;

/** Of a and b for each product, then any addend. */
const SUM_OF_PRODUCTS: Definition = {
  value(x) {
    let sum = x.length % 2 === 1 ? x[x.length - 1] : 0n;
    for (let at = 1; at < x.length; at += 2) sum += x[at - 1] * x[at];
    return sum;
  },
  text(x) {
    const terms = x.length >> 1;
    const shown = Array.from(
      { length: Math.min(terms, SHOWN_TERMS) },
      (_, at) => `${x[2 * at]} x ${x[2 * at + 1]}`,
    );
    const more = terms > SHOWN_TERMS ? [`${terms - SHOWN_TERMS} more`] : [];
    return [...shown, ...more, ...x.slice(2 * terms)].join(' + ');
  },
};

export const ARITHMETIC: Readonly<Record<Operation, Definition>> = {
  mul: SUM_OF_PRODUCTS,
  add: {
    value: ([a, b]) => a + b,
    text: ([a, b]) => `${a} + ${b}`,
  },
  sub: {
    value: ([a, b]) => a - b,
    text: ([a, b]) => `${a} - ${b}`,
  },
  mac: SUM_OF_PRODUCTS,
  dot: SUM_OF_PRODUCTS,
};

/** What a circuit should compute, as plain data. */
export interface Arithmetic {
  readonly op: Operation;
  readonly shift?: number;
  readonly result: NumberType;
}

/** Null for a circuit without operands a and b. */
export function arithmeticOf(circuit: Circuit): Arithmetic | null {
  const { op, shift } = circuit;
  return op && { op, shift, result: resultTypeOf(circuit) };
}

/** A result that is narrower than the exact one wraps around, as in an adder, or a multiplier of the low half. */
export function exactResult({ op, shift, result }: Arithmetic, operands: Operands): bigint {
  const value = ARITHMETIC[op].value(operands);
  return wrap(shift ? value >> BigInt(shift) : value, result);
}

export function formatOperation({ op, shift }: Omit<Arithmetic, 'result'>, operands: Operands): string {
  const text = ARITHMETIC[op].text(operands);
  return shift ? `(${text}) >> ${shift}` : text;
}
