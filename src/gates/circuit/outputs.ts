// What each output of a circuit is there for. Simulators, proofs and the FMECA all ask here.
import type { Algebra } from '../netlist/logic.js';
import type { Circuit } from './circuit.js';

export type Roles = Pick<Circuit, 'lanes' | 'clocking' | 'alarms' | 'watched' | 'ignored'>;

interface OutputRole {
  /** The key of a design file that gives it. */
  readonly key: string;
  bits(circuit: Roles): readonly number[];
  /** Whether a campaign looks at it. */
  readonly isObserved: boolean;
}

export const OUTPUT_ROLES = {
  result: {
    key: 'result',
    bits: ({ lanes }) => lanes.flatMap(({ terms }) => terms.flat()),
    isObserved: true,
  },
  alarm: { key: 'alarms', bits: ({ alarms = [] }) => alarms, isObserved: true },
  ready: {
    key: 'ready',
    bits: ({ clocking }) => (clocking?.ready ? [clocking.ready.bit] : []),
    isObserved: true,
  },
  watched: { key: 'watch', bits: ({ watched = [] }) => watched, isObserved: true },
  ignored: { key: 'ignore', bits: ({ ignored = [] }) => ignored, isObserved: false },
} as const satisfies Record<string, OutputRole>;

const ROLES = Object.values<OutputRole>(OUTPUT_ROLES);

export function observedOutputs(circuit: Roles): number[] {
  return ROLES.filter(({ isObserved }) => isObserved).flatMap(({ bits }) => bits(circuit));
}

/** The output bits that can make a result invalid. */
export function validatingOutputs(circuit: Roles): number[] {
  return [...OUTPUT_ROLES.ready.bits(circuit), ...OUTPUT_ROLES.watched.bits(circuit)];
}

/** The output bits in which a change is an error. */
export function deliveredOutputs(circuit: Roles): number[] {
  return [...OUTPUT_ROLES.result.bits(circuit), ...validatingOutputs(circuit)];
}

/** Whether these output bits hold a result. Without `ready` they always do. */
export function isReady<Value>(
  { clocking }: Pick<Circuit, 'clocking'>,
  outputs: readonly Value[],
  algebra: Algebra<Value>,
): Value {
  if (!clocking?.ready) return algebra.constant(true);
  const { bit, level } = clocking.ready;
  return level ? outputs[bit] : algebra.not(outputs[bit]);
}

/** The output bits without a role. Nothing says what a change in one does. */
export function unassignedOutputs(circuit: Roles & Pick<Circuit, 'netlist'>): number[] {
  const assigned = new Set(ROLES.flatMap(({ bits }) => bits(circuit)));
  return [...circuit.netlist.outputs.keys()].filter((bit) => !assigned.has(bit));
}
