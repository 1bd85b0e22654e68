// The ways in which Liberty describes a stored bit, other than a state table.
import { clearOrPreset, flipFlop, latch } from '../../netlist/flip-flops.js';
import { and, type Logic, mux, not, or } from '../../netlist/logic.js';
import type { FlipFlop } from '../../netlist/netlist.js';
import { Unusable } from './function.js';
import type { Pin } from './pins.js';
import type { Group } from './syntax.js';

export interface Storage {
  /** The bit, and any twin. */
  readonly bits: readonly FlipFlop[];
  /** What the outputs see of the group's second variable. */
  readonly inverse: Logic;
  /** Says when the library leaves the bit open, if it ever does. */
  readonly unknownWhen?: string;
}

const LEVELS = ['clear_preset_var1', 'clear_preset_var2'];

/** Whether what it shows under both clear and preset depends on a value that is lost by then. A twin bit keeps that. */
export function needsTwin({ attributes }: Group): boolean {
  const [first, second] = LEVELS.map((key) => attributes.get(key));
  return first === 'T' || (first !== 'N' && (second === 'N' || second === 'T'));
}

/** One bit of an `ff` or `latch` group or bank. `stored` is its variable, and the next is that of any twin. */
export function storageOf(
  group: Group,
  inputs: number,
  stored: number,
  read: (text: string) => Logic,
): Storage {
  const { kind, attributes } = group;
  const isLatch = kind.startsWith('latch');
  const keys = isLatch ? ['enable', 'data_in'] : ['clocked_on', 'next_state'];
  const [trigger, data, clear = false, preset = false] = [...keys, 'clear', 'preset'].map((key) => {
    const text = attributes.get(key);
    return text ? read(text) : undefined;
  });
  if (trigger === undefined || data === undefined || attributes.has(`${keys[0]}_also`))
    throw new Unusable(
      isLatch ? 'is no plain latch with data and an enable' : 'is no plain edge-triggered flip-flop',
    );

  const earlier = needsTwin(group) ? stored + 1 : stored;
  const levels = LEVELS.map((key) => attributes.get(key) ?? 'X');
  const [whenBoth, inverseWhenBoth] = [earlier, not(earlier)].map((unchanged, at): Logic => {
    if (levels[at] === 'T') return not(unchanged);
    return levels[at] === 'N' ? unchanged : levels[at] === 'H';
  });
  const force = clear === false && preset === false ? undefined : clearOrPreset(clear, preset, whenBoth);
  const behaviour = isLatch ? latch(stored, trigger, data, force) : { clock: trigger, next: data, force };
  const model = flipFlop(inputs, behaviour, stored);
  const both = and(clear, preset);
  const twin = { ...model, next: mux(both, model.next, earlier), held: mux(both, model.held, earlier) };
  const isUnknown = clear !== false && preset !== false && levels.includes('X');
  return {
    bits: needsTwin(group) ? [model, twin] : [model],
    inverse: mux(both, not(model.held), inverseWhenBoth),
    unknownWhen: isUnknown ? 'while clear and preset are both active' : undefined,
  };
}

/** For a cell that only `clock_gating_integrated_cell` and the roles of its pins describe. */
export function clockGateOf(kind: string, inputs: readonly Pin[]): { bits: FlipFlop[]; clock: Logic } {
  const [, edge, control] = /^latch_(pos|neg)edge(?:_(pre|post)control)?$/.exec(kind) ?? [];
  const [clock, enable, test] = ['clock', 'enable', 'test'].map((role) =>
    inputs.findIndex(({ attributes }) => attributes.get(`clock_gate_${role}_pin`) === 'true'),
  );
  if (!edge || clock < 0 || enable < 0 || (control !== undefined && test < 0))
    throw new Unusable(`is a clock gate of kind ${kind} without a function`);
  const stored = inputs.length;
  const data = control === 'pre' ? or(enable, test) : enable;
  const model = flipFlop(stored, latch(stored, edge === 'pos' ? not(clock) : clock, data));
  const isOn = control === 'post' ? or(model.held, test) : model.held;
  return { bits: [model], clock: edge === 'pos' ? and(clock, isOn) : or(clock, not(isOn)) };
}
