// What each output of a circuit is there for. Simulators, proofs and the FMECA all ask here.
import type { Circuit } from './circuit.js';

type Roles = Pick<Circuit, 'lanes' | 'alarms' | 'ignored'>;

interface OutputRole {
  bits(circuit: Roles): readonly number[];
  /** Whether a campaign looks at it. */
  readonly isObserved: boolean;
}

export const OUTPUT_ROLES = {
  result: { bits: ({ lanes }) => lanes.flatMap(({ terms }) => terms.flat()), isObserved: true },
  alarm: { bits: ({ alarms = [] }) => alarms, isObserved: true },
  ignored: { bits: ({ ignored = [] }) => ignored, isObserved: false },
} as const satisfies Record<string, OutputRole>;

const ROLES = Object.values<OutputRole>(OUTPUT_ROLES);

export function observedOutputs(circuit: Roles): number[] {
  return ROLES.filter(({ isObserved }) => isObserved).flatMap(({ bits }) => bits(circuit));
}

/** The output bits without a role. Nothing says what a change in one does. */
export function unassignedOutputs(circuit: Roles & Pick<Circuit, 'netlist'>): number[] {
  const assigned = new Set(ROLES.flatMap(({ bits }) => bits(circuit)));
  return [...circuit.netlist.outputs.keys()].filter((bit) => !assigned.has(bit));
}
