import type { Circuit } from '../../gates/circuit/circuit.js';
import type { Diagnosis } from '../../gates/circuit/diagnose.js';
import { signalNames } from '../../gates/circuit/signals.js';
import { listSome } from '../../base/errors.js';
import { describeMismatch, type Exactness } from './exactness.js';
import { unassignedOutputs } from '../../gates/circuit/outputs.js';
import { arithmeticOf } from '../../gates/circuit/arithmetic.js';
import { startOf } from './start.js';

const ONLY_FROM_INITIAL =
  'gives other results after an earlier operation, so each one starts from the initial state. A fault that shows only in what an operation leaves behind, such as a stuck reset, is not seen. If it has a reset, use that under "setup".';

/** Warnings that a circuit may not be what it is read as. */
export function doubtsAbout(
  name: string,
  circuit: Circuit,
  { mismatch }: Exactness,
  { kind, advice }: Diagnosis,
): string[] {
  const arithmetic = arithmeticOf(circuit);
  const doubts: string[] = [];
  if (arithmetic && mismatch && kind !== 'constant') {
    const verdict = kind === 'unrelated' ? 'is unrelated to exact arithmetic' : 'is not exact';
    doubts.push(
      `${name} ${verdict}: ${describeMismatch(arithmetic, mismatch)}.${advice ? ` ${advice}` : ''}`,
    );
  }
  if (!arithmetic && kind === 'plausible' && advice)
    doubts.push(`${name} has no operands a and b. ${advice}`);
  if (kind === 'plausible' && !advice && startOf(circuit) === 'initial state')
    doubts.push(`${name} ${ONLY_FROM_INITIAL}`);
  const unassigned = signalNames(circuit.netlist, 'output', unassignedOutputs(circuit));
  if (unassigned.length > 0) {
    doubts.push(
      `${name} has outputs without a role: ${listSome(unassigned, 20)}. Their errors are not measured, and no fault that can change them is proven safe. List those that nobody depends on under "ignore".`,
    );
  }
  return doubts;
}
