import { ARITHMETIC, exactArithmetic } from '../../circuit/arithmetic.js';
import type { Operation, Range } from '../../circuit/circuit.js';
import { addSums, NO_ERRORS, type RedMode, type Sums, withResult } from '../../metrics/sums.js';
import { operandsAt } from '../../workload/workload.js';
import { GoldenRun } from './golden.js';
import type { Machine } from './machine.js';
import type { Stimulus } from './stimulus.js';

export interface Mismatch {
  readonly operands: readonly bigint[];
  readonly result: bigint;
  readonly expected: bigint;
}

export interface Spread {
  readonly range: Range;
  /** How many results are not 0. */
  readonly nonZero: number;
}

/** What the fault-free circuit makes of a workload, beside exact arithmetic. */
export interface Survey {
  readonly circuit: Spread;
  readonly exact: Spread;
  /** Its own errors, and the first of them. */
  readonly errors: Sums;
  readonly mismatch?: Mismatch;
}

/** Without an operation, every result counts as exact. */
export function surveyStimulus(
  machine: Machine,
  stimulus: Stimulus,
  op: Operation | null,
  red: RedMode,
): Survey {
  return machine.withScratch(() => {
    const golden = new GoldenRun(machine, stimulus);
    const arithmetic = op && exactArithmetic(op, golden.width, golden.signed);
    const isSurelyRight = op ? quickCheck(op, stimulus) : () => true;
    const [circuit, exact] = [new Tally(), new Tally()];
    let errors = NO_ERRORS;
    let mismatch: Mismatch | undefined;
    for (const { first, patterns } of golden.blocks()) {
      for (let lane = 0; lane < golden.results.length; lane++) {
        const values = golden.values(lane);
        for (let pattern = 0, row = first + lane; pattern < patterns; pattern++, row++) {
          const rounded = values.rounded[pattern];
          if (
            isSurelyRight(row, rounded, values.lowWords[pattern]) &&
            circuit.surrounds(rounded) &&
            exact.surrounds(rounded)
          ) {
            circuit.addInner(rounded);
            exact.addInner(rounded);
            continue;
          }
          const result = values.exact(pattern);
          const operands = arithmetic ? operandsAt(stimulus, row) : [];
          const expected = arithmetic ? arithmetic(operands) : result;
          circuit.add(result);
          exact.add(expected);
          if (result === expected) continue;
          const comparison = {
            golden: expected,
            faulty: result,
            pair: stimulus.pairs[row],
            count: stimulus.counts[row],
          };
          errors = withResult(errors, comparison, golden.width, red);
          mismatch ??= { operands, result, expected };
        }
      }
    }
    return { circuit: circuit.spread(), exact: exact.spread(), errors, mismatch };
  });
}

/**
 * Passes most right results without BigInt. Two numbers are equal if their low 32 bits are and they lie less than
 * 2^32 apart, which doubles can tell for operands of one word.
 */
function quickCheck(
  op: Operation,
  { format, rows }: Stimulus,
): (row: number, rounded: number, lowWord: number) => boolean {
  const { widths, signed } = format;
  if (widths.some((width) => width > 32)) return () => false;
  const { rounded: approximate, lowWord: modular } = ARITHMETIC[op];
  const operand = (row: number, at: number): number => {
    if (at >= widths.length) return 0;
    const word = rows[row * widths.length + at];
    return signed ? (word << (32 - widths[at])) >> (32 - widths[at]) : word;
  };
  return (row, rounded, lowWord) => {
    const a = operand(row, 0);
    const b = operand(row, 1);
    const c = operand(row, 2);
    return (modular(a, b, c) ^ lowWord) === 0 && Math.abs(approximate(a, b, c) - rounded) < 2 ** 31;
  };
}

export function mergeSurveys(x: Survey, y: Survey): Survey {
  const merge = (...spreads: Spread[]): Spread => {
    const ends = new Tally();
    for (const { range } of spreads) for (const end of [range.low, range.high]) ends.add(end);
    return { ...ends.spread(), nonZero: spreads[0].nonZero + spreads[1].nonZero };
  };
  return {
    circuit: merge(x.circuit, y.circuit),
    exact: merge(x.exact, y.exact),
    errors: addSums(x.errors, y.errors),
    mismatch: x.mismatch ?? y.mismatch,
  };
}

class Tally {
  private low?: bigint;
  private high?: bigint;
  /** A rounded value between these is surely between the two above. */
  private innerLow = Infinity;
  private innerHigh = -Infinity;
  private nonZero = 0;

  add(value: bigint): void {
    if (this.low === undefined || value < this.low) this.innerLow = inward(Number((this.low = value)), 1);
    if (this.high === undefined || value > this.high)
      this.innerHigh = inward(Number((this.high = value)), -1);
    if (value !== 0n) this.nonZero++;
  }

  surrounds(rounded: number): boolean {
    return rounded >= this.innerLow && rounded <= this.innerHigh;
  }

  addInner(rounded: number): void {
    if (rounded !== 0) this.nonZero++;
  }

  spread(): Spread {
    return { range: { low: this.low ?? 0n, high: this.high ?? 0n }, nonZero: this.nonZero };
  }
}

/** Moves a bound by more than a few roundings can. */
function inward(bound: number, direction: number): number {
  return bound + direction * Math.abs(bound) * 2 ** -48;
}
