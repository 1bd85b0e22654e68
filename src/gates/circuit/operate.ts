// What one operation does to a netlist, for any kind of value: on planes it simulates, on a graph it unrolls.
import { type Algebra, choose } from '../netlist/logic.js';
import type { Circuit } from './circuit.js';
import { isReady } from './outputs.js';
import { type Pass, State } from './state.js';
import { type Cycle, timelineOf } from './timeline.js';

/**
 * Sees where a flip can strike, and may replace the value: a gate's output throughout a cycle, and a stored bit as the
 * cycle begins, or in a latch that is open then, once the clock has closed it.
 */
export type Strike<Value> = (site: number, cycle: number, value: Value) => Value;

/** What a simulator puts into an operation, to show a fault. */
export interface FaultHooks<Value> {
  readonly pass?: Pass<Value>;
  readonly strike?: Strike<Value>;
}

/** By lane, operand and bit. */
export type Words<Value> = readonly (readonly (readonly Value[])[])[];

export interface Given<Value> {
  readonly operands: Words<Value>;
  /** Those of an operation that runs first, with the same fault, and leaves its state. */
  readonly earlier?: Words<Value>;
  /** In place of the flip-flops' initial values, in the order of `storedBitsOf`. */
  readonly powerUp?: readonly Value[];
}

export type Operable = Pick<Circuit, 'netlist' | 'lanes' | 'ties' | 'clocking'>;

/** The output bits when the result is read. If `ready` never comes they are the last cycle's, and it is among them. */
export function operate<Value>(
  circuit: Operable,
  given: Given<Value>,
  algebra: Algebra<Value>,
  hooks?: FaultHooks<Value>,
): Value[] {
  let read: Value[] = [];
  for (const moment of cyclesIn(circuit, given, algebra, hooks))
    if (moment.cycle.isLast) read = moment.read();
  return read;
}

/** An operation as it stands, until the clock pulse that ends the cycle. */
export interface Moment<Value> {
  readonly cycle: Cycle;
  readonly inputs: readonly Value[];
  outputs(): Value[];
  /** What `operate` would give if this cycle were the last. */
  read(): Value[];
  /** These two as `outputs` has left them: by stored bit, and by net. */
  stored(): Value[];
  readonly nets: readonly Value[];
}

/** As `operate`, but pauses in every cycle. */
export function* cyclesIn<Value>(
  circuit: Operable,
  { operands, earlier, powerUp }: Given<Value>,
  algebra: Algebra<Value>,
  { pass, strike }: FaultHooks<Value> = {},
): Generator<Moment<Value>> {
  const { lanes, clocking } = circuit;
  const state = new State(circuit, algebra, pass, powerUp);
  const tied = tiedInputs(circuit, algebra);
  let kept: Value[] | undefined;
  for (const cycle of timelineOf(clocking, lanes[0].operands.length, earlier !== undefined)) {
    const { number, levels, isEarlier } = cycle;
    const inputs = [...tied];
    levels.forEach((level, bit) => (inputs[bit] = algebra.constant(level)));
    const words = (isEarlier && earlier) || operands;
    cycle.operands.forEach((operand, port) => {
      for (let lane = 0; operand !== undefined && lane < lanes.length; lane++)
        lanes[lane].operands[port].forEach((bit, at) => (inputs[bit] = words[lane][operand][at]));
    });
    state.begin(
      inputs,
      strike && number !== undefined ? (site, value) => strike(site, number, value) : undefined,
    );

    const outputs = (): Value[] => state.settle(inputs);
    if (clocking?.ready && cycle.isOpen) kept = firstReady(circuit, kept, outputs(), algebra);
    yield {
      cycle,
      inputs,
      outputs,
      read: () => kept ?? outputs(),
      stored: () => state.stored(),
      nets: state.nets,
    };
    if (!cycle.isLast) state.pulse(inputs);
  }
}

/** All input bits: the ties at their values, and the others at 0. */
export function tiedInputs<Value>({ netlist, ties }: Operable, algebra: Algebra<Value>): Value[] {
  return netlist.inputs.map((_, bit) => algebra.constant(ties.get(bit) ?? false));
}

function firstReady<Value>(
  circuit: Operable,
  kept: Value[] | undefined,
  outputs: Value[],
  algebra: Algebra<Value>,
): Value[] {
  if (!kept) return outputs;
  const hasCome = isReady(circuit, kept, algebra);
  return outputs.map((value, bit) => choose(hasCome, value, kept[bit], algebra));
}
