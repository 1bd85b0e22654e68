// Tries a fault-free circuit on a few random operands, and measures how far its results are from arithmetic.
import { PLANES, transpose } from '../netlist/logic.js';
import { randomRows } from '../workload/random.js';
import { operandsAt } from '../workload/workload.js';
import { ARITHMETIC } from './arithmetic.js';
import type { Operation } from './circuit.js';
import { cyclesIn, type Moment, operate } from './operate.js';
import type { WiredCircuit } from './wire.js';
import { wrap, integerType } from '../numbers/formats.js';
import { integerOperands } from '../numbers/operands.js';
import { sum } from '../../base/lists.js';

/** What one lane made of its operands. Values are bits, read as unsigned. */
export interface Responses {
  readonly widths: readonly number[];
  readonly resultBits: number;
  readonly rows: readonly (readonly bigint[])[];
  readonly results: readonly bigint[];
}

export interface Reading {
  readonly op: Operation;
  readonly signed: boolean;
}

export interface Fit {
  readonly reading: Reading;
  /** The mean distance from the exact result. */
  readonly distance: number;
  /**
   * That distance, over the one from what other operands would give: 0 if the circuit is exact, and near 1 if its
   * results are no closer to the right ones than to any.
   */
  readonly misfit: number;
}

/** From this misfit on, results are unrelated to the arithmetic. */
export const UNRELATED = 0.8;
/** One operand alone reaches 0.65 with a product. */
const CORRELATED = 0.72;
const ROWS = 256;

export class Probe {
  /** By lane. */
  private readonly rows: readonly bigint[][][];
  private readonly planes = new Map<number, bigint>();

  /** `bitsOf` says how many low bits of an operand vary; the others are 0. */
  constructor(
    private readonly circuit: WiredCircuit,
    bitsOf = (width: number): number => width,
  ) {
    this.rows = circuit.lanes.map(({ operands }, lane) => {
      const widths = operands.map(({ length }) => bitsOf(length));
      const sample = randomRows(integerOperands(widths, false), { count: ROWS, seed: 1 + lane });
      const rows = Array.from({ length: ROWS }, (_, row) => [...operandsAt(sample, row)]);
      operands.forEach((bits, operand) => {
        const values = rows.map((row) => row[operand]);
        transpose(values, bits.length).forEach((plane, at) => this.planes.set(bits[at], plane));
      });
      return rows;
    });
  }

  /** One for each lane. */
  trials(): Responses[] {
    return this.trialsOf(operate(this.circuit, this.planes, PLANES, (_, plane) => plane));
  }

  /** The same at each latency up to the circuit's, or until no flip-flop changes any more. */
  *byLatency(): Generator<Responses[]> {
    let before: bigint[] | undefined;
    for (const moment of cyclesIn(this.circuit, this.planes, PLANES, (_, plane) => plane)) {
      const [outputs, state] = [moment.outputs(), stateAt(moment)];
      if (before?.every((plane, at) => plane === state[at])) return;
      before = state;
      yield this.trialsOf(outputs);
    }
  }

  private trialsOf(outputs: readonly bigint[]): Responses[] {
    return this.circuit.lanes.map(({ operands, terms, offset }, lane) => {
      const resultBits = terms[0].length;
      const values = terms.map((bits) =>
        transpose(
          bits.map((bit) => outputs[bit]),
          ROWS,
        ),
      );
      const rows = this.rows[lane];
      const results = rows.map((_, row) =>
        BigInt.asUintN(
          resultBits,
          values.reduce((sum, term) => sum + term[row], offset),
        ),
      );
      return { widths: operands.map(({ length }) => length), resultBits, rows, results };
    });
  }
}

const stateAt = ({ stored }: Moment<bigint>): bigint[] =>
  stored().map((plane) => BigInt.asUintN(ROWS, plane));

export function isConstant({ results }: Responses): boolean {
  return results.every((result) => result === results[0]);
}

/** That of the worst lane. */
export function fitOf(trials: readonly Responses[], reading: Reading): Fit {
  return trials.map((trial) => laneFit(trial, reading)).reduce((x, y) => (y.misfit > x.misfit ? y : x));
}

/** The first of the best. */
export function bestFit(trials: readonly Responses[], readings: readonly Reading[]): Fit {
  return readings.map((reading) => fitOf(trials, reading)).reduce((x, y) => (y.misfit < x.misfit ? y : x));
}

function laneFit({ widths, resultBits, rows, results }: Responses, reading: Reading): Fit {
  const { value } = ARITHMETIC[reading.op];
  const read = (bits: bigint, width = resultBits): bigint => wrap(bits, integerType(width, reading.signed));
  const operands = rows.map((row) => row.map((bits, at) => read(bits, widths[at])));
  const [actual, exact] = [results.map((bits) => read(bits)), operands.map(value)];
  // Where results wrap, a small error can carry one across the end of its range, so it counts the short way round.
  const wraps = exact.some((result) => result !== read(result));
  const distanceFrom = (expected: readonly bigint[]): number =>
    mean(
      actual.map((result, row) =>
        Math.abs(Number(wraps ? BigInt.asIntN(resultBits, result - expected[row]) : result - expected[row])),
      ),
    );
  const distance = distanceFrom(exact);
  if (distance === 0) return { reading, distance, misfit: 0 };
  // One operand at a time: a wide addend would hide that the product is missing.
  const others = widths.map((_, at) =>
    distanceFrom(operands.map((own, row) => value(own.with(at, operands[(row + 1) % rows.length][at])))),
  );
  return { reading, distance, misfit: Math.min(1, distance / Math.min(...others)) };
}

/** Whether products rise with the exact ones, however far off, as those of the top bits alone do. */
export function isBiased(trials: readonly Responses[], reading: Reading): boolean {
  return reading.op === 'mul' && trials.every((trial) => correlationOf(trial, reading) > CORRELATED);
}

/** Pearson's, of the results and the exact ones. */
function correlationOf({ widths, resultBits, rows, results }: Responses, { op, signed }: Reading): number {
  const exact = rows.map((row) =>
    ARITHMETIC[op].value(row.map((bits, at) => wrap(bits, integerType(widths[at], signed)))),
  );
  const [x, y] = [results, exact].map((words) => {
    const values = words.map((word) => Number(wrap(word, integerType(resultBits, signed))));
    const middle = mean(values);
    return values.map((value) => value - middle);
  });
  const covariance = (p: number[], q: number[]): number => mean(p.map((value, row) => value * q[row]));
  return covariance(x, y) / Math.sqrt(covariance(x, x) * covariance(y, y)) || 0;
}

const mean = (values: readonly number[]): number => sum(values) / values.length;
