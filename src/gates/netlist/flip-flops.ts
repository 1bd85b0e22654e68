import { allValues, and, evaluate, type Logic, mux, not, or, PLANES, variablesOf } from './logic.js';
import {
  type Cell,
  type CellType,
  type FlipFlop,
  type Netlist,
  outputNets,
  pinName,
  UNCONNECTED,
} from './netlist.js';

export type FlipFlopBehaviour = Pick<FlipFlop, 'clock' | 'enable' | 'next' | 'force'>;

/** `stored` is the variable that stands for this bit. */
export function flipFlop(
  inputs: number,
  { clock, enable, next, force }: FlipFlopBehaviour,
  stored = inputs,
): FlipFlop {
  const forced = (otherwise: Logic): Logic => (force ? mux(force.when, otherwise, force.value) : otherwise);
  const held = forced(stored);
  const asynchronousPins = [...new Set(variablesOf(held))].filter((pin) => pin < inputs);
  return { clock, enable, next: forced(next), force, held, asynchronousPins };
}

/** Follows `data` while it is enabled. A `reset` wins over that. */
export function latch(
  stored: number,
  enable: Logic,
  data: Logic,
  reset?: FlipFlopBehaviour['force'],
): FlipFlopBehaviour {
  const force = reset
    ? { when: or(reset.when, enable), value: mux(reset.when, data, reset.value) }
    : { when: enable, value: data };
  return { clock: false, enable, next: stored, force };
}

export const isLatch = ({ flipFlop }: CellType): boolean => flipFlop?.enable !== undefined;

/** Whether its outputs wait for a clock edge. */
export const isEdgeTriggered = (type: CellType): boolean => Boolean(type.flipFlop) && !isLatch(type);

export function bitsOf({ flipFlop, furtherBits = [] }: CellType): FlipFlop[] {
  return flipFlop ? [flipFlop, ...furtherBits] : [];
}

export interface StoredBit {
  readonly cell: Cell;
  /** Among the cell's. */
  readonly bit: number;
  readonly model: FlipFlop;
}

/** The circuit's state. */
export function storedBitsOf({ cells }: Netlist): StoredBit[] {
  return cells.flatMap((cell) => bitsOf(cell.type).map((model, bit) => ({ cell, bit, model })));
}

/** The stored bit that an output shows, if any. */
export function bitShownBy({ inputs, logic }: CellType, output: number): number | undefined {
  const variable = variablesOf(logic[output]).find((read) => read >= inputs.length);
  return variable === undefined ? undefined : variable - inputs.length;
}

/** The pin that stands for a stored bit: the first output in use that shows it. */
export function upsetPin(cell: Cell, bit: number): number | undefined {
  const output = outputNets(cell).findIndex(
    (net, at) => net !== UNCONNECTED && bitShownBy(cell.type, at) === bit,
  );
  return output < 0 ? undefined : cell.type.inputs.length + output;
}

/** Its cell's, and in a cell with several its pin's too. */
export function nameOfBit({ cell, bit }: StoredBit): string {
  if (!cell.type.furtherBits) return cell.name;
  const pin = upsetPin(cell, bit);
  return `${cell.name}/${pin === undefined ? `bit${bit}` : pinName(cell.type, pin)}`;
}

export function startsAtOne({ startsAtOne: bits = [] }: Cell, bit: number): boolean {
  return bits === true || bits.includes(bit);
}

/** The cell with the initial values that are declared for the nets that it drives. */
export function initialized(cell: Cell, values: ReadonlyMap<number, boolean> | undefined): Cell {
  const { type } = cell;
  if (!type.flipFlop || !values) return cell;
  const bits = outputNets(cell).flatMap((net, output) =>
    values.has(net) && values.get(net) !== isInverting(type, output) ? (bitShownBy(type, output) ?? []) : [],
  );
  return bits.length === 0 ? cell : { ...cell, startsAtOne: type.furtherBits ? bits : true };
}

/** An asynchronous clear and preset; `both` is the stored bit when they are active together. */
export function clearOrPreset(clear: Logic, preset: Logic, both: Logic): FlipFlopBehaviour['force'] {
  return { when: or(clear, preset), value: and(preset, or(not(clear), both)) };
}

/** Whether this output of a flip-flop shows the opposite of its stored bit. */
export function isInverting(type: CellType, output: number): boolean {
  const read = [...new Set(variablesOf(type.logic[output]))];
  const planes = allValues(read.length);
  const shown = type.inputs.length + (bitShownBy(type, output) ?? 0);
  const [low, high] = [0n, -1n].map((stored) => {
    const variables: bigint[] = [];
    read.forEach((variable, at) => (variables[variable] = variable === shown ? stored : planes[at]));
    return evaluate(type.logic[output], variables, PLANES);
  });
  return (low & ~high) !== 0n;
}

/** A flip-flop or latch with one output and no library behind it. In gate equivalents, each pin beyond two adds 1. */
export function genericFlipFlop(
  name: string,
  inputs: readonly string[],
  output: string,
  behaviour: FlipFlopBehaviour,
): CellType {
  const model = flipFlop(inputs.length, behaviour);
  const area = (model.enable === undefined ? 17 : 10) / 3 + Math.max(0, inputs.length - 2);
  return { name, inputs, outputs: [output], logic: [model.held], area, flipFlop: model };
}

/** As in `.bench` and AIGER files, which have no clock net. */
export const UNCLOCKED_DFF = genericFlipFlop('DFF', ['I1'], 'Y', { next: 0 });
