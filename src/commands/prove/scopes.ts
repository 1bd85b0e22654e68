import type { Circuit } from '../../gates/circuit/circuit.js';
import { unassignedOutputs } from '../../gates/circuit/outputs.js';
import { storedBitsOf } from '../../gates/netlist/flip-flops.js';

/** What may expose a fault. Each scope includes those before it. `result` covers `ready` and watched outputs, and `output` is one without a role. */
export const SCOPES = ['result', 'alarm', 'output', 'power-up'] as const;
export type Scope = (typeof SCOPES)[number];

/** Whether a run on a trace sees all that lies in this scope. */
export const isSeenByRun = (scope: Scope): scope is 'result' | 'alarm' =>
  scope === 'result' || scope === 'alarm';

/** The scopes that add something for this circuit. */
export function scopesOf(circuit: Circuit): Scope[] {
  const adds = {
    result: true,
    alarm: Boolean(circuit.alarms?.length),
    output: unassignedOutputs(circuit).length > 0,
    'power-up': storedBitsOf(circuit.netlist).length > 0,
  };
  return SCOPES.filter((scope) => adds[scope]);
}
