import { exactArithmetic } from '../../circuit/arithmetic.js';
import type { Operation } from '../../circuit/circuit.js';
import { addSums, NO_ERRORS, type RedMode, type Sums, withResult } from '../../metrics/sums.js';
import { operandsAt } from '../../workload/workload.js';
import { GoldenRun } from './golden.js';
import type { Machine } from './machine.js';
import type { Stimulus } from './stimulus.js';
import type { Range } from '../../numbers/formats.js';

export interface Mismatch {
  readonly operands: readonly bigint[];
  readonly result: bigint;
  readonly expected: bigint;
}

/** Where some results lie. */
export interface Extent {
  readonly range: Range;
  /** How many results are not 0. */
  readonly nonZero: number;
}

/** What the fault-free circuit makes of a workload, beside exact arithmetic. */
export interface FaultFreeRun {
  readonly circuit: Extent;
  readonly exact: Extent;
  /** Its own errors, and the first of them. */
  readonly errors: Sums;
  readonly mismatch?: Mismatch;
}

/** Without an operation, every result counts as exact. */
export function runFaultFree(
  machine: Machine,
  stimulus: Stimulus,
  op: Operation | null,
  red: RedMode,
): FaultFreeRun {
  return machine.withScratch(() => {
    const golden = new GoldenRun(machine, stimulus);
    const arithmetic = op && exactArithmetic(op, golden.width, golden.signed);
    let circuit: Extent | undefined;
    let exact: Extent | undefined;
    let errors = NO_ERRORS;
    let mismatch: Mismatch | undefined;
    for (const { first, patterns } of golden.blocks()) {
      for (let lane = 0; lane < golden.results.length; lane++) {
        const values = golden.values(lane);
        const [results, exactResults]: bigint[][] = [[], []];
        for (let pattern = 0, row = first + lane; pattern < patterns; pattern++, row++) {
          const result = values.exact(pattern);
          const operands = arithmetic ? operandsAt(stimulus, row) : [];
          const expected = arithmetic ? arithmetic(operands) : result;
          results.push(result);
          exactResults.push(expected);
          if (result === expected) continue;
          const [pair, count] = [stimulus.pairs[row], stimulus.counts[row]];
          errors = withResult(errors, { golden: expected, faulty: result, pair, count }, golden.width, red);
          mismatch ??= { operands, result, expected };
        }
        circuit = joined(extentOf(results), circuit);
        exact = joined(extentOf(exactResults), exact);
      }
    }
    return { circuit: circuit as Extent, exact: exact as Extent, errors, mismatch };
  });
}

export function mergeFaultFreeRuns(x: FaultFreeRun, y: FaultFreeRun): FaultFreeRun {
  return {
    circuit: joined(x.circuit, y.circuit),
    exact: joined(x.exact, y.exact),
    errors: addSums(x.errors, y.errors),
    mismatch: x.mismatch ?? y.mismatch,
  };
}

function extentOf(values: readonly bigint[]): Extent {
  let [low, high, nonZero] = [values[0], values[0], 0];
  for (const value of values) {
    if (value < low) low = value;
    if (value > high) high = value;
    if (value !== 0n) nonZero++;
  }
  return { range: { low, high }, nonZero };
}

function joined(x: Extent, y?: Extent): Extent {
  if (!y) return x;
  const { range } = extentOf([x.range.low, x.range.high, y.range.low, y.range.high]);
  return { range, nonZero: x.nonZero + y.nonZero };
}
