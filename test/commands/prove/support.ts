import type { Circuit } from '../../../src/gates/circuit/circuit.js';
import { operate } from '../../../src/gates/circuit/operate.js';
import { type Fault, siteOf, Sites, stuckOf } from '../../../src/gates/faults/sites.js';
import { allValues, PLANES } from '../../../src/gates/netlist/logic.js';
import { storedBitsOf } from '../../../src/gates/netlist/flip-flops.js';
import type { SearchSettings } from '../../../src/commands/prove/search.js';
import { inline } from '../../support/circuits.js';
import { unassignedOutputs } from '../../../src/gates/circuit/outputs.js';

export const SETTINGS: SearchSettings = {
  executor: inline,
  seed: 1,
  timeLimit: 600,
  satTimeout: 600,
  simulates: true,
};

/** Tries every operand and power-up state, cell by cell, and adds terms as numbers. */
export function bruteForce(circuit: Circuit) {
  const bits = circuit.lanes.flatMap(({ operands }) => operands.flat());
  const planes = allValues(bits.length + storedBitsOf(circuit.netlist).length);
  const patterns = 2 ** planes.length;
  const operands = new Map(bits.map((bit, at) => [bit, planes[at]]));
  const { firstOutput } = new Sites(circuit.netlist);
  const unassigned = unassignedOutputs(circuit);
  /** The outputs at the end, and after them every value that one without a role has had. */
  const outputsWith = (fault = -1) => {
    const history: bigint[] = [];
    const pass = (site: number, plane: bigint) => {
      const value = site === siteOf(fault) ? -BigInt(stuckOf(fault)) : plane;
      if (unassigned.includes(site - firstOutput)) history.push(value);
      return value;
    };
    return [...operate(circuit, operands, PLANES, pass, planes.slice(bits.length)), ...history].map((plane) =>
      BigInt.asUintN(patterns, plane).toString(2).padStart(patterns, '0'),
    );
  };
  const read = (outputs: string[], word: readonly number[], pattern: number) =>
    word.reduce((value, bit, at) => value + Number(outputs[bit][patterns - 1 - pattern]) * 2 ** at, 0);
  const results = (outputs: string[], pattern: number) =>
    circuit.lanes
      .map(
        ({ terms }) =>
          terms.reduce((sum, term) => sum + read(outputs, term, pattern), 0) % 2 ** terms[0].length,
      )
      .join();
  const golden = outputsWith();

  return (fault: Fault) => {
    const faulty = outputsWith(fault);
    const inResult = (pattern: number) => results(golden, pattern) !== results(faulty, pattern);
    const inAlarm = (pattern: number) =>
      inResult(pattern) ||
      read(golden, circuit.alarms ?? [], pattern) !== read(faulty, circuit.alarms ?? [], pattern);
    const anywhere = (pattern: number) =>
      inAlarm(pattern) ||
      faulty.some(
        (_, at) =>
          at >= circuit.netlist.outputs.length && read(golden, [at], pattern) !== read(faulty, [at], pattern),
      );
    const some = (count: number, exposes: (pattern: number) => boolean) =>
      faulty.some((plane, bit) => plane !== golden[bit]) && [...Array(count).keys()].some(exposes);
    const scopes = {
      result: some(2 ** bits.length, inResult),
      alarm: some(2 ** bits.length, inAlarm),
      output: some(2 ** bits.length, anywhere),
      'power-up': some(patterns, anywhere),
    };
    return {
      /** The narrowest that exposes the fault. */
      scope: Object.entries(scopes).find(([, exposes]) => exposes)?.[0],
      isExposedBy: (witness: Uint8Array) =>
        anywhere(witness.reduce((sum, bit, at) => sum + bit * 2 ** at, 0)),
    };
  };
}

/** y = a + ab = a, so the AND gate is needless. */
export const ABSORBED = `
INPUT(a)
INPUT(b)
OUTPUT(y)
both = AND(a, b)
y = OR(a, both)
`;

/** `kept` holds its power-up value, which gates `leak`. `error` watches a on its own. */
export const GUARDED = {
  'guarded.bench': `
INPUT(a)
INPUT(b)
OUTPUT(y)
OUTPUT(error)
kept = DFF(kept)
leak = AND(kept, b)
y = XOR(a, leak)
error = NOT(a)
spare = NOT(b)
`,
  'guarded.yaml': 'sources: [guarded.bench]\nlatency: 0\nalarms: [error]\n',
};
