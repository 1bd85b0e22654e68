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
  readonly startsAtOne?: true;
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
    const direct = type.flipFlop ? type.logic.indexOf(pins.length) : -1;
    const stored = outputs[direct] ?? netCount++;
    const netOf = (logic: Logic): number => evaluate(logic, [...pins, stored], parts);
    type.logic.forEach((logic, at) => {
      const kind = gateKindOf(logic, pins.length);
      if (at !== direct) add(kind ?? 'BUF', kind ? pins : [netOf(logic)], outputs[at]);
    });
    if (!type.flipFlop) continue;
    const { clock, next, force } = type.flipFlop;
    registers.push({
      name,
      output: stored,
      next: netOf(next),
      startsAtOne: cell.startsAtOne,
      clock: clock === undefined ? undefined : netOf(clock),
      force: force && { when: netOf(force.when), value: netOf(force.value) },
    });
  }
  return { gates, registers };
}
