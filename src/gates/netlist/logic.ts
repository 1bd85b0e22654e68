/** A Boolean function of numbered variables; a bare number is that variable. */
export type Logic = number | boolean | { readonly op: 'not' | Junction; readonly of: readonly Logic[] };

export type Junction = 'and' | 'or' | 'xor';

/** What a value is: a plane of bits, a node of a graph, a piece of text. */
export interface Algebra<Value> {
  constant(value: boolean): Value;
  not(x: Value): Value;
  and(x: Value, y: Value): Value;
  or(x: Value, y: Value): Value;
  xor(x: Value, y: Value): Value;
}

export const not = (x: Logic): Logic => ({ op: 'not', of: [x] });
export const and = (...of: Logic[]): Logic => ({ op: 'and', of });
export const or = (...of: Logic[]): Logic => ({ op: 'or', of });
export const mux = (select: Logic, low: Logic, high: Logic): Logic =>
  or(and(not(select), low), and(select, high));

export function evaluate<Value>(logic: Logic, variables: readonly Value[], algebra: Algebra<Value>): Value {
  if (typeof logic === 'number') return variables[logic];
  if (typeof logic === 'boolean') return algebra.constant(logic);
  const { op, of } = logic;
  let value = evaluate(of[0], variables, algebra);
  if (op === 'not') return algebra.not(value);
  for (let at = 1; at < of.length; at++) value = algebra[op](value, evaluate(of[at], variables, algebra));
  return value;
}

export function choose<Value>(select: Value, low: Value, high: Value, algebra: Algebra<Value>): Value {
  return algebra.or(algebra.and(algebra.not(select), low), algebra.and(select, high));
}

/** The variables that a function reads. */
export function variablesOf(logic: Logic): number[] {
  if (typeof logic === 'object') return logic.of.flatMap(variablesOf);
  return typeof logic === 'number' ? [logic] : [];
}

/** Bit j of a value belongs to pattern j. Bits beyond the last pattern mean nothing. */
export const PLANES: Algebra<bigint> = {
  constant: (value) => (value ? -1n : 0n),
  not: (x) => ~x,
  and: (x, y) => x & y,
  or: (x, y) => x | y,
  xor: (x, y) => x ^ y,
};

/** Beside the constants 0 and 1: a value that depends on the operands, and one that some disturbance reaches. */
export const [VARYING, DISTURBED] = [2, 3];

/** How far a disturbance can spread, as far as constants tell. */
export const SPREAD: Algebra<number> = {
  constant: Number,
  not: (x) => (x < VARYING ? 1 - x : x),
  and: (x, y) => (x === 0 || y === 0 ? 0 : Math.max(x, y)),
  or: (x, y) => (x === 1 || y === 1 ? 1 : Math.max(x, y)),
  xor: (x, y) => (Math.max(x, y) < VARYING ? x ^ y : Math.max(x, y)),
};

/** The planes that take `count` variables through all their values, variable 0 changing fastest. */
export function allValues(count: number): bigint[] {
  const ones = (1n << (1n << BigInt(count))) - 1n;
  return Array.from({ length: count }, (_, variable) => {
    const run = 1n << BigInt(variable);
    return (ones / ((1n << run) + 1n)) << run;
  });
}

/** Values to planes, or back: bit j of result i is bit i of row j. */
export function transpose(rows: readonly bigint[], width: number): bigint[] {
  const digits = rows.map((row) => BigInt.asUintN(width, row).toString(2).padStart(width, '0')).reverse();
  return Array.from({ length: width }, (_, bit) =>
    BigInt(`0b${digits.map((row) => row[width - 1 - bit]).join('')}`),
  );
}

/** For each column of the rows, the planes of its bits. */
export function planesOf(rows: readonly (readonly bigint[])[], widths: readonly number[]): bigint[][] {
  return widths.map((width, column) =>
    transpose(
      rows.map((row) => row[column]),
      width,
    ),
  );
}
