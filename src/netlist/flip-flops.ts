import { allValues, and, evaluate, type Logic, mux, not, or, PLANES, variablesOf } from './logic.js';
import type { CellType, FlipFlop } from './netlist.js';

export type FlipFlopBehaviour = Pick<FlipFlop, 'clock' | 'next' | 'force'>;

export function flipFlop(inputs: number, { clock, next, force }: FlipFlopBehaviour): FlipFlop {
  const forced = (otherwise: Logic): Logic => (force ? mux(force.when, otherwise, force.value) : otherwise);
  const held = forced(inputs);
  const asynchronousPins = [...new Set(variablesOf(held))].filter((pin) => pin < inputs);
  return { clock, next: forced(next), force, held, asynchronousPins };
}

/** An asynchronous clear and preset; `both` is the stored bit when they are active together. */
export function clearOrPreset(clear: Logic, preset: Logic, both: Logic): FlipFlopBehaviour['force'] {
  return { when: or(clear, preset), value: and(preset, or(not(clear), both)) };
}

/** Whether this output of a flip-flop shows the opposite of its stored bit. */
export function isInverting({ inputs, logic }: CellType, output: number): boolean {
  const pins = allValues(inputs.length);
  const [low, high] = [0n, -1n].map((stored) => evaluate(logic[output], [...pins, stored], PLANES));
  return (low & ~high) !== 0n;
}

/** A flip-flop with one output and no library behind it. In gate equivalents, each pin beyond two adds 1. */
export function genericFlipFlop(
  name: string,
  inputs: readonly string[],
  output: string,
  behaviour: FlipFlopBehaviour,
): CellType {
  const model = flipFlop(inputs.length, behaviour);
  const area = 17 / 3 + Math.max(0, inputs.length - 2);
  return { name, inputs, outputs: [output], logic: [model.held], area, flipFlop: model };
}

/** As in `.bench` and AIGER files, which have no clock net. */
export const UNCLOCKED_DFF = genericFlipFlop('DFF', ['I1'], 'Y', { next: 0 });
