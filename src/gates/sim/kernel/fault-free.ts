import { type Arithmetic, exactResult } from '../../circuit/arithmetic.js';
import { addSums, NO_ERRORS, type RedMode, type Sums, withResult } from '../../metrics/sums.js';
import { operandsAt } from '../../workload/workload.js';
import { GoldenSimulator } from './golden.js';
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
  /** The operands of the first operation for which `ready` never comes. */
  readonly unanswered?: readonly bigint[];
  /** The latest cycle in which a result was read. */
  readonly lastRead: number;
}

/** Without an operation, every result counts as exact. */
export function runFaultFree(
  machine: Machine,
  stimulus: Stimulus,
  arithmetic: Arithmetic | null,
  red: RedMode,
): FaultFreeRun {
  return machine.withScratch(() => {
    const golden = new GoldenSimulator(machine, stimulus);
    let circuit: Extent | undefined;
    let exact: Extent | undefined;
    let errors = NO_ERRORS;
    let mismatch: Mismatch | undefined;
    let unanswered: bigint[] | undefined;
    for (const { first, patterns } of golden.blocks()) {
      const missing = golden.firstWith(machine.program.exposed[0], patterns);
      if (missing >= 0) unanswered ??= operandsAt(stimulus, first + missing);
      for (let lane = 0; lane < machine.program.views.length; lane++) {
        const results = golden.exact(lane, patterns);
        const exactResults = [...results];
        for (let pattern = 0, row = first + lane; arithmetic && pattern < patterns; pattern++, row++) {
          const operands = operandsAt(stimulus, row);
          const result = results[pattern];
          const expected = exactResult(arithmetic, operands);
          if (result === expected) continue;
          exactResults[pattern] = expected;
          const [pair, count] = [stimulus.pairs[row], stimulus.counts[row]];
          errors = withResult(errors, { golden: expected, faulty: result, pair, count }, golden.width, red);
          mismatch ??= { operands, result, expected };
        }
        circuit = joined(extentOf(results), circuit);
        exact = joined(extentOf(exactResults), exact);
      }
    }
    const lastRead = golden.cycles?.lastRead ?? 0;
    return { circuit: circuit as Extent, exact: exact as Extent, errors, mismatch, unanswered, lastRead };
  });
}

export function mergeFaultFreeRuns(x: FaultFreeRun, y: FaultFreeRun): FaultFreeRun {
  return {
    circuit: joined(x.circuit, y.circuit),
    exact: joined(x.exact, y.exact),
    errors: addSums(x.errors, y.errors),
    mismatch: x.mismatch ?? y.mismatch,
    unanswered: x.unanswered ?? y.unanswered,
    lastRead: Math.max(x.lastRead, y.lastRead),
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
