import { formatOperation } from '../../gates/circuit/arithmetic.js';
import { type Circuit, signatureOf, type Operation } from '../../gates/circuit/circuit.js';
import type { Mismatch } from '../../gates/sim/kernel/fault-free.js';
import { exhaustiveWorkload } from '../../gates/workload/generate.js';
import { randomRows } from '../../gates/workload/random.js';
import { workloadOf } from '../../gates/workload/tally.js';
import type { Workload } from '../../gates/workload/workload.js';
import type { FaultFreeRunner } from './simulate.js';
import { rangeOf } from '../../gates/numbers/formats.js';
import { widthsOf, type Signature, hasAddend, type Operand } from '../../gates/numbers/operands.js';
import { sum } from '../../base/lists.js';

const MAX_EXHAUSTIVE_BITS = 20;
const SAMPLE = { count: 4096, seed: 1 };

export interface Exactness {
  /** Null for a circuit without operands a and b. */
  readonly exact: boolean | null;
  /** Whether all inputs were tried. */
  readonly exhaustive: boolean;
  readonly mismatch?: Mismatch;
  /** Whether all inputs were tried, and gave one result. */
  readonly isConstant: boolean;
}

/** Compares the circuit with exact arithmetic: on all inputs if they are few, else on corners and a sample. */
export async function checkExactness(circuit: Circuit, runFaultFree: FaultFreeRunner): Promise<Exactness> {
  if (!circuit.op) return { exact: null, exhaustive: false, isConstant: false };
  const signature = signatureOf(circuit);
  const exhaustive = sum(widthsOf(signature)) <= MAX_EXHAUSTIVE_BITS;
  const workloads = exhaustive ? [allInputs(signature)] : [corners(signature), randomRows(signature, SAMPLE)];
  const runs = await Promise.all(workloads.map((workload) => runFaultFree(workload)));
  const { mismatch } = runs.find((part) => part.mismatch) ?? {};
  const { low, high } = runs[0].circuit.range;
  return { exact: !mismatch, exhaustive, mismatch, isConstant: exhaustive && low === high };
}

export function describeMismatch(op: Operation, { operands, result, expected }: Mismatch): string {
  return `${formatOperation(op, operands)} gives ${result}, not ${expected}`;
}

/** Unlike the workload `exhaustive`, with every addend too. */
function allInputs(signature: Signature): Workload {
  if (!hasAddend(signature)) return exhaustiveWorkload(signature);
  return combinations(signature, (operand) => {
    const { low } = rangeOf(operand);
    return Array.from({ length: 2 ** operand.width }, (_, step) => low + BigInt(step));
  });
}

/** The values at which carries and signs tend to go wrong. */
function corners(signature: Signature): Workload {
  return combinations(signature, (operand) => {
    const { low, high } = rangeOf(operand);
    return [0n, low, high, low / 2n, high / 2n, high / 3n, 1n << BigInt(operand.width >> 1)]
      .flatMap((value) => [value - 1n, value, value + 1n])
      .filter((value) => value >= low && value <= high);
  });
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
