import { type Arithmetic, formatOperation } from '../../gates/circuit/arithmetic.js';
import { type Circuit, signatureOf } from '../../gates/circuit/circuit.js';
import { type FaultFreeRun, mergeFaultFreeRuns, type Mismatch } from '../../gates/sim/kernel/fault-free.js';
import { exhaustiveWorkload } from '../../gates/workload/generate.js';
import { randomRows } from '../../gates/workload/random.js';
import { workloadOf } from '../../gates/workload/tally.js';
import { operandsAt, type Workload } from '../../gates/workload/workload.js';
import type { FaultFreeRunner } from './simulate.js';
import { rangeOf } from '../../gates/numbers/formats.js';
import {
  ADDEND,
  letterOf,
  widthsOf,
  type Signature,
  hasAddend,
  type Operand,
} from '../../gates/numbers/operands.js';
import { sum } from '../../base/lists.js';
import { OUTPUT_ROLES } from '../../gates/circuit/outputs.js';
import { printable } from '../../base/errors.js';

const MAX_EXHAUSTIVE_BITS = 20;
const SAMPLE = { rows: 4096, seed: 1 };
/** Long sums get fewer rows, so that each check has about so many operands. */
const MOST_OPERANDS = 2 ** 21;

export interface Exactness extends Partial<Pick<FaultFreeRun, 'mismatch' | 'unanswered' | 'lastRead'>> {
  /** Null for a circuit without operands a and b. */
  readonly exact: boolean | null;
  /** Whether all inputs were tried. */
  readonly exhaustive: boolean;
  /** Whether all inputs were tried, and gave one result. */
  readonly isConstant: boolean;
}

/** Compares the circuit with exact arithmetic: on all inputs if they are few, else on corners and a sample. */
export async function checkExactness(circuit: Circuit, runFaultFree: FaultFreeRunner): Promise<Exactness> {
  if (!circuit.op && !circuit.clocking?.ready) return { exact: null, exhaustive: false, isConstant: false };
  const signature = signatureOf(circuit);
  const exhaustive = sum(widthsOf(signature)) <= MAX_EXHAUSTIVE_BITS;
  const count = Math.min(SAMPLE.rows, Math.ceil(MOST_OPERANDS / signature.length));
  const workloads = exhaustive
    ? [allInputs(signature)]
    : [corners(signature, count), randomRows(signature, { count, seed: SAMPLE.seed })];
  const runs = await Promise.all(workloads.map((workload) => runFaultFree(workload)));
  const { mismatch, unanswered, lastRead, circuit: results } = runs.reduce(mergeFaultFreeRuns);
  const isConstant = exhaustive && results.range.low === results.range.high;
  return {
    exact: circuit.op && !mismatch && !unanswered,
    exhaustive,
    mismatch,
    unanswered,
    lastRead,
    isConstant,
  };
}

export function describeMismatch(arithmetic: Arithmetic, { operands, result, expected }: Mismatch): string {
  return `${formatOperation(arithmetic, operands)} gives ${result}, not ${expected}`;
}

/** For a fault-free circuit. */
export function describeUnanswered(circuit: Circuit, operands: readonly bigint[]): string {
  const { netlist, clocking, op } = circuit;
  const [bit] = OUTPUT_ROLES.ready.bits(circuit);
  const ready = `${clocking?.ready?.level ? '' : '!'}${netlist.outputs[bit].name}`;
  const operation = op ? formatOperation({ op }, operands) : `the input ${operands[0]}`;
  return `"ready" (${printable(ready)}) never comes for ${operation}, within a latency of ${clocking?.latency}`;
}

/** Unlike the workload `exhaustive`, with every addend too. */
function allInputs(signature: Signature): Workload {
  if (!hasAddend(signature)) return exhaustiveWorkload(signature);
  return combinations(signature, (operand) => {
    const { low } = rangeOf(operand);
    return Array.from({ length: 2 ** operand.width }, (_, step) => low + BigInt(step));
  });
}

/** The values at which carries and signs tend to go wrong. A sum has the same two in all its products, and at most so many rows. */
function corners(signature: Signature, most: number): Workload {
  const ofOneTerm = signature.filter(({ name }, at) => at < 2 || name === ADDEND);
  const all = combinations(ofOneTerm, (operand) => {
    const { low, high } = rangeOf(operand);
    return [0n, low, high, low / 2n, high / 2n, high / 3n, 1n << BigInt(operand.width >> 1)]
      .flatMap((value) => [value - 1n, value, value + 1n])
      .filter((value) => value >= low && value <= high);
  });
  if (ofOneTerm.length === signature.length) return all;
  const count = Math.min(all.size, most);
  const rows = Array.from({ length: count }, (_, at) => {
    const [a, b, c] = operandsAt(all, Math.round((at * (all.size - 1)) / (count - 1)));
    return { operands: signature.map(({ name }) => ({ a, b, c })[letterOf(name)]), count: 1 };
  });
  return workloadOf(signature, rows);
}

function combinations(signature: Signature, valuesOf: (operand: Operand) => bigint[]): Workload {
  let rows: bigint[][] = [[]];
  for (const values of signature.map(valuesOf))
    rows = rows.flatMap((row) => values.map((value) => [...row, value]));
  return workloadOf(
    signature,
    rows.map((operands) => ({ operands, count: 1 })),
  );
}
