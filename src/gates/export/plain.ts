import { bitsOf, isLatch, startsAtOne } from '../netlist/flip-flops.js';
import { type GateKind, gateKindOf } from '../netlist/gates.js';
import { type Algebra, evaluate, type Logic } from '../netlist/logic.js';
import { type Cell, HIGH, inputNets, LOW, outputNets, UNCONNECTED } from '../netlist/netlist.js';

export interface PlainGate {
  /** Its cell's, so several gates can share it. */
  readonly name: string;
  readonly kind: GateKind;
  readonly inputs: readonly number[];
  readonly output: number;
}

/** By nets. */
export interface PlainRegister {
  readonly name: string;
  readonly output: number;
  readonly next: number;
  readonly startsAtOne: boolean;
  /** It has a `force` and nothing else. */
  readonly isLatch: boolean;
  readonly clock?: number;
  readonly force?: { readonly when: number; readonly value: number };
}

export interface WrittenNetlist {
  readonly text: string;
  /** How many cells it has beyond the netlist's. They have faults of their own. */
  readonly addedGates: number;
}

/** Cells in the gates and registers that every format has. Other cells are split up, with nets from `netCount` on. */
export function plainGates(
  cells: readonly Cell[],
  netCount: number,
): { gates: PlainGate[]; registers: PlainRegister[] } {
  const gates: PlainGate[] = [];
  const registers: PlainRegister[] = [];
  for (const cell of cells) {
    const { name, type } = cell;
    const add = (kind: GateKind, inputs: readonly number[], output = netCount++): number => {
      gates.push({ name, kind, inputs, output });
      return output;
    };
    const parts: Algebra<number> = {
      constant: (value) => (value ? HIGH : LOW),
      not: (x) => add('NOT', [x]),
      and: (x, y) => add('AND', [x, y]),
      or: (x, y) => add('OR', [x, y]),
      xor: (x, y) => add('XOR', [x, y]),
    };
    const pins = inputNets(cell);
    const outputs = outputNets(cell).map((net) => (net === UNCONNECTED ? netCount++ : net));
    const bits = bitsOf(type);
    // The output that each bit can drive by itself, if there is one.
    const direct = bits.map(({ held }, bit) => type.logic.indexOf(isLatch(type) ? held : pins.length + bit));
    const stored = direct.map((at) => outputs[at] ?? netCount++);
    const netOf = (logic: Logic): number => evaluate(logic, [...pins, ...stored], parts);
    type.logic.forEach((logic, at) => {
      const kind = gateKindOf(logic, pins.length);
      if (!direct.includes(at)) add(kind ?? 'BUF', kind ? pins : [netOf(logic)], outputs[at]);
    });
    bits.forEach(({ clock, next, force }, bit) =>
      registers.push({
        name,
        output: stored[bit],
        next: isLatch(type) ? stored[bit] : netOf(next),
        isLatch: isLatch(type),
        startsAtOne: startsAtOne(cell, bit),
        clock: clock === undefined ? undefined : netOf(clock),
        force: force && { when: netOf(force.when), value: netOf(force.value) },
      }),
    );
  }
  return { gates, registers };
}
