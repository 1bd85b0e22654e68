import { InputError, listSome, printable, quote } from '../../base/errors.js';
import type { Netlist } from '../netlist/netlist.js';
import { matcherFor } from '../netlist/paths.js';
import type { Circuit, Lane, Operation } from './circuit.js';
import { checkClocks } from './clocks.js';
import type { LaneDesign, Values, Wiring } from './design.js';
import { signalNames, Signals } from './signals.js';
import { observedOutputs } from './outputs.js';

/** A circuit whose signedness is yet to be chosen. */
export type WiredCircuit = Omit<Circuit, 'signed'>;

/** Gives every input bit exactly one source: a tie, the clock, the setup cycles or an operand. */
export function wire(netlist: Netlist, wiring: Wiring): WiredCircuit {
  const inputs = new Inputs(netlist);
  const { setup = [], latency, placeOf } = wiring;
  const ties = inputs.values(wiring.tie ?? {}, (signal) => placeOf('tie', signal));
  inputs.claim(ties.keys(), placeOf('tie'));
  const clock = inputs.claim(inputs.signals.bits(wiring.clock ?? [], placeOf('clock')), placeOf('clock'));
  const cycles = setup.map((cycle, at) => inputs.values(cycle, (signal) => placeOf('setup', at, signal)));
  inputs.claim(new Set(cycles.flatMap((cycle) => [...cycle.keys()])), placeOf('setup'));

  const { mechanisms } = wiring;
  const stray = mechanisms?.find((path) => !netlist.cells.some(matcherFor(path)));
  if (stray !== undefined) {
    throw new InputError(
      `${placeOf('mechanisms')}: there is no instance ${quote(stray)}. "faultmeter synth" lists the blocks.`,
    );
  }
  const outputs = new Signals(netlist, 'output');
  const alarms = wiring.alarms && outputs.bits(wiring.alarms, placeOf('alarms'));
  const ignored = wiring.ignore && outputs.bits(wiring.ignore, placeOf('ignore'));
  const lanes = wiring.lanes
    ? namedLanes(netlist, wiring.lanes, wiring, inputs)
    : defaultLane(netlist, wiring, inputs, [...(alarms ?? []), ...(ignored ?? [])]);
  const read = new Set(observedOutputs({ ...lanes, alarms }));
  const clash = ignored?.filter((bit) => read.has(bit)) ?? [];
  if (clash.length > 0) {
    throw new InputError(
      `${placeOf('ignore')}: ${listSome(signalNames(netlist, 'output', clash))} is also a result or an alarm. Give each output one role.`,
    );
  }
  const shape = { ...lanes, alarms, mechanisms, ignored };
  if (latency === undefined && clock.length + cycles.length === 0) return { netlist, ties, ...shape };
  if (latency === undefined) {
    throw new InputError(
      `${placeOf()}: "latency" is missing. Give the clock edges from operands to result, which may be 0.`,
    );
  }
  const circuit = { netlist, ties, ...shape, clocking: { clock, setup: cycles, latency } };
  checkClocks(circuit, placeOf('clock'));
  return circuit;
}

class Inputs {
  readonly signals: Signals;
  private readonly driven = new Set<number>();

  constructor(private readonly netlist: Netlist) {
    this.signals = new Signals(netlist, 'input');
  }

  claim(bits: Iterable<number>, place: string): number[] {
    return [...bits].map((bit) => {
      if (this.driven.has(bit)) throw this.drivenTwice(bit, place);
      this.driven.add(bit);
      return bit;
    });
  }

  free(bits: readonly number[]): number[] {
    return bits.filter((bit) => !this.driven.has(bit));
  }

  /** By bit. */
  values(values: Values, placeOf: (signal: string) => string): Map<number, boolean> {
    const levels = new Map<number, boolean>();
    for (const [signal, value] of Object.entries(values)) {
      const place = placeOf(signal);
      const bits = this.signals.bits(signal, place);
      const fits =
        value === BigInt.asUintN(bits.length, value) ||
        (bits.length > 1 && value === BigInt.asIntN(bits.length, value));
      if (!fits)
        throw new InputError(
          `${place}: ${value} does not fit the ${bits.length}-bit input ${printable(signal)}.`,
        );
      bits.forEach((bit, at) => {
        if (levels.has(bit)) throw this.drivenTwice(bit, place);
        levels.set(bit, ((value >> BigInt(at)) & 1n) === 1n);
      });
    }
    return levels;
  }

  private drivenTwice(bit: number, place: string): InputError {
    const name = printable(this.netlist.inputs[bit].name);
    return new InputError(
      `${place}: input ${name} is driven twice. Use it in only one of tie, clock, setup and the operands.`,
    );
  }
}

type Shape = Pick<Circuit, 'lanes' | 'op'>;

const operandNames = (op: Operation): readonly ('a' | 'b' | 'c')[] =>
  op === 'mac' ? ['a', 'b', 'c'] : ['a', 'b'];

function namedLanes(netlist: Netlist, designs: readonly LaneDesign[], wiring: Wiring, inputs: Inputs): Shape {
  const { placeOf, op = designs[0].c === undefined ? 'mul' : 'mac' } = wiring;
  const outputs = new Signals(netlist, 'output');
  const lanes = designs.map((lane, at): Lane => {
    if ((lane.c !== undefined) !== (op === 'mac')) {
      const why =
        op === 'mac'
          ? 'a MAC needs its addend as "c"'
          : `"c" is the addend of a MAC, but the operation is ${op}`;
      throw new InputError(`${placeOf('lanes', at)}: ${why}.`);
    }
    const operands = operandNames(op).map((operand) => {
      const place = placeOf('lanes', at, operand);
      return inputs.claim(inputs.signals.bits(lane[operand] ?? [], place), place);
    });
    return { operands, ...outputs.sum(lane.result, placeOf('lanes', at, 'result')) };
  });

  const shapes = lanes.map(
    ({ operands, terms }) => `${operands.map((bits) => bits.length).join(' x ')} to ${terms[0].length} bits`,
  );
  const odd = shapes.findIndex((shape) => shape !== shapes[0]);
  if (odd >= 0) {
    throw new InputError(
      `${placeOf('lanes', odd)}: this lane is ${shapes[odd]}, but the first is ${shapes[0]}. All lanes need the same widths.`,
    );
  }
  const open = inputs.free([...netlist.inputs.keys()]).map((bit) => netlist.inputs[bit].name);
  if (open.length > 0)
    throw new InputError(
      `${placeOf('lanes')}: nothing drives input ${listSome(open)}. Give it a value under "tie".`,
    );
  return { lanes, op };
}

/** A bus for each operand and one for the result need no names. Any other shape is one word in and one word out. */
function defaultLane(
  netlist: Netlist,
  { op, placeOf }: Wiring,
  inputs: Inputs,
  otherOutputs: readonly number[],
): Shape {
  const ports = netlist.inputPorts.filter(({ bits }) => inputs.free(bits).length > 0);
  const buses = ports.map(({ bits }) => inputs.free(bits));
  const subject = `${placeOf()}: ${printable(netlist.name)}`;
  if (buses.length === 0) throw new InputError(`${subject} has no input left to drive.`);
  const results = netlist.outputPorts
    .map(({ bits }) => bits.filter((bit) => !otherOutputs.includes(bit)))
    .filter((bits) => bits.length > 0);
  if (results.length === 0) throw new InputError(`${subject} has no output but its alarms and ignored ones.`);
  const result = { terms: [results.flat()], offset: 0n };
  const operands = operandNames(op ?? 'mul');
  if (buses.length === operands.length && results.length === 1) {
    return { lanes: [{ operands: buses, ...result }], op: op ?? 'mul' };
  }
  if (op === undefined) return { lanes: [{ operands: [buses.flat()], ...result }], op: null };
  const [found, outputs] = [ports, netlist.outputPorts].map((list) => listSome(list.map(({ name }) => name)));
  throw new InputError(
    `${subject} has the inputs ${found} and the outputs ${outputs}, but ${op} takes ${operands.join(', ')} and one result. Name them under "lanes" in a design file.`,
  );
}
