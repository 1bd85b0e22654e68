import { type Circuit, operandWidths } from '../../../src/gates/circuit/circuit.js';
import { operate } from '../../../src/gates/circuit/operate.js';
import { type Fault, siteOf, Sites, stuckOf } from '../../../src/gates/faults/sites.js';
import { allValues, PLANES } from '../../../src/gates/netlist/logic.js';
import { storedBitsOf } from '../../../src/gates/netlist/flip-flops.js';
import type { SearchSettings } from '../../../src/commands/prove/search.js';
import { inline } from '../../support/circuits.js';
import { unassignedOutputs, validatingOutputs } from '../../../src/gates/circuit/outputs.js';
import { sum } from '../../../src/base/lists.js';
import { times } from '../../support/random.js';

export const SETTINGS: SearchSettings = {
  executor: inline,
  seed: 1,
  timeLimit: 600,
  satTimeout: 600,
  simulates: true,
};

/** Tries every operand and power-up state, cell by cell, and adds terms as numbers. */
export function bruteForce(circuit: Circuit) {
  const widths = operandWidths(circuit);
  const operations = circuit.clocking?.carriesState ? 2 : 1;
  const bits = operations * circuit.lanes.length * sum(widths);
  const planes = allValues(bits + storedBitsOf(circuit.netlist).length);
  const patterns = 2 ** planes.length;
  const rest = [...planes];
  const [operands, earlier] = times(operations, () =>
    circuit.lanes.map(() => widths.map((width) => rest.splice(0, width))),
  );
  const validating = validatingOutputs(circuit);
  const { firstOutput } = new Sites(circuit.netlist);
  const unassigned = unassignedOutputs(circuit);
  /** The outputs when they are read, the same of any earlier operation, and every value that one without a role has had. */
  const outputsWith = (fault = -1) => {
    const history: bigint[] = [];
    const pass = (site: number, plane: bigint) => {
      const value = site === siteOf(fault) ? -BigInt(stuckOf(fault)) : plane;
      if (unassigned.includes(site - firstOutput)) history.push(value);
      return value;
    };
    const first = earlier ? operate(circuit, { operands: earlier, powerUp: rest }, PLANES, { pass }) : [];
    const outputs = operate(circuit, { operands, earlier, powerUp: rest }, PLANES, { pass });
    return [...outputs, ...first, ...history].map((plane) =>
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
    const { length } = circuit.netlist.outputs;
    const differs = (word: readonly number[], pattern: number, from = 0) =>
      read(golden.slice(from), word, pattern) !== read(faulty.slice(from), word, pattern);
    const inResult = (pattern: number, from = 0) =>
      results(golden.slice(from), pattern) !== results(faulty.slice(from), pattern) ||
      differs(validating, pattern, from);
    const inAlarm = (pattern: number, from = 0) =>
      inResult(pattern, from) || differs(circuit.alarms ?? [], pattern, from);
    const inOutput = (pattern: number) =>
      inAlarm(pattern) ||
      faulty.some(
        (_, at) => at >= operations * length && read(golden, [at], pattern) !== read(faulty, [at], pattern),
      );
    const anywhere = (pattern: number) => inOutput(pattern) || (operations > 1 && inAlarm(pattern, length));
    const some = (count: number, exposes: (pattern: number) => boolean) =>
      faulty.some((plane, bit) => plane !== golden[bit]) &&
      [...Array(count).keys()].some((pattern) => exposes(pattern));
    const scopes = {
      result: some(2 ** bits, inResult),
      alarm: some(2 ** bits, inAlarm),
      output: some(2 ** bits, inOutput),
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
