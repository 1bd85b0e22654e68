import { type Circuit, declaredSigned } from '../../gates/circuit/circuit.js';
import type { Diagnosis } from '../../gates/circuit/diagnose.js';
import { signalNames } from '../../gates/circuit/signals.js';
import { listSome } from '../../base/errors.js';
import { describeMismatch, type Exactness } from './exactness.js';
import { unassignedOutputs } from '../../gates/circuit/outputs.js';

/** Warnings that a circuit may not be what it is read as. */
export function doubtsAbout(
  name: string,
  circuit: Circuit,
  { mismatch }: Exactness,
  { kind, advice }: Diagnosis,
): string[] {
  const { op, signed } = circuit;
  const doubts: string[] = [];
  if (op && mismatch && kind !== 'constant') {
    const verdict = kind === 'unrelated' ? 'is unrelated to exact arithmetic' : 'is not exact';
    doubts.push(`${name} ${verdict}: ${describeMismatch(op, mismatch)}.${advice ? ` ${advice}` : ''}`);
  }
  if (!op && kind === 'plausible' && advice) doubts.push(`${name} has no operands a and b. ${advice}`);
  if (mismatch && !advice && new Set(declaredSigned(circuit)).size > 1) {
    doubts.push(
      `${name} has signed and unsigned operands, and all are read as ${signed ? '' : 'un'}signed. Wrap it so that the unsigned one is a bit wider and signed.`,
    );
  }
  const unassigned = signalNames(circuit.netlist, 'output', unassignedOutputs(circuit));
  if (unassigned.length > 0) {
    doubts.push(
      `${name} has outputs without a role: ${listSome(unassigned, 20)}. Their errors are not measured, and no fault that can change them is proven safe. List those that nobody depends on under "ignore".`,
    );
  }
  return doubts;
}
