// A netlist as the network that both methods analyse: flip-flops become inputs and outputs.
import { constant, FALSE, type Literal, literalOf, nodeOf, not, TRUE } from '../../gates/graph/literal.js';
import { nameOfBit, type StoredBit, storedBitsOf } from '../../gates/netlist/flip-flops.js';
import { type Algebra, evaluate } from '../../gates/netlist/logic.js';
import {
  type Cell,
  HIGH,
  inputNets,
  type Netlist,
  outputNets,
  UNCONNECTED,
} from '../../gates/netlist/netlist.js';
import type { Gate, GateNetwork } from './problem.js';

/** A place where a transient can strike. */
export interface Site {
  readonly name: string;
  readonly node: number;
  /** Its position in the netlist's cells. */
  readonly cell: number;
  readonly isFlipFlop: boolean;
}

export interface CutCircuit {
  readonly network: GateNetwork;
  /** The netlist's input bits, then the bit that each flip-flop holds, by the name of its cell. */
  readonly inputNames: readonly string[];
  /** The netlist's output bits, then the bit that each flip-flop would load: `cell/D`, or `cell/next` if several pins decide it. */
  readonly outputNames: readonly string[];
  /** Every cell's output pins, in the order of the cells. */
  readonly sites: readonly Site[];
}

/** With `decompose`, the two-input gates inside a wider cell are sites too: `cell/Y.1`, `cell/Y.2`, … */
export function cutCircuit(netlist: Netlist, decompose = false): CutCircuit {
  const flipFlops = storedBitsOf(netlist);
  const inputs = netlist.inputs.length + flipFlops.length;
  const gates: Gate[] = [];
  const add = (op: Gate['op'], x: Literal, y: Literal): Literal => {
    gates.push({ op, x, y });
    return literalOf(inputs + gates.length);
  };
  const algebra: Algebra<Literal> = {
    constant,
    not,
    and: (x, y) => add('and', x, y),
    or: (x, y) => add('or', x, y),
    xor: (x, y) => add('xor', x, y),
  };

  const literals = new Array<Literal>(netlist.netCount).fill(FALSE);
  literals[HIGH] = TRUE;
  netlist.inputs.forEach(({ net }, bit) => (literals[net] = literalOf(1 + bit)));
  const stored = new Map<Cell, Literal[]>();
  flipFlops.forEach(({ cell }, at) =>
    stored.set(cell, [...(stored.get(cell) ?? []), literalOf(1 + netlist.inputs.length + at)]),
  );
  const variables = (cell: Cell): Literal[] => [
    ...inputNets(cell).map((net) => (net === UNCONNECTED ? FALSE : literals[net])),
    ...(stored.get(cell) ?? []),
  ];

  const sites: Site[] = [];
  netlist.cells.forEach((cell, position) => {
    const isFlipFlop = stored.has(cell);
    outputNets(cell).forEach((net, pin) => {
      if (net === UNCONNECTED) return;
      const name = `${cell.name}/${cell.type.outputs[pin]}`;
      const first = 1 + inputs + gates.length;
      const value = evaluate(cell.type.logic[pin], variables(cell), algebra);
      // A site needs a node that nothing else stands for.
      literals[net] = nodeOf(value) >= first ? value : add('buf', value, value);
      const node = nodeOf(literals[net]);
      for (let inner = first; decompose && !isFlipFlop && inner < node; inner++)
        sites.push({ name: `${name}.${inner - first + 1}`, node: inner, cell: position, isFlipFlop });
      sites.push({ name, node, cell: position, isFlipFlop });
    });
  });

  const loaded = flipFlops.map(({ cell, model }) => evaluate(model.next, variables(cell), algebra));
  return {
    network: { inputs, gates, outputs: [...netlist.outputs.map(({ net }) => literals[net]), ...loaded] },
    inputNames: [...netlist.inputs.map(({ name }) => name), ...flipFlops.map(nameOfBit)],
    outputNames: [...netlist.outputs.map(({ name }) => name), ...flipFlops.map(loadedName)],
    sites,
  };
}

function loadedName(stored: StoredBit): string {
  const {
    cell,
    model: { next },
  } = stored;
  const pin = typeof next === 'number' && cell.type.inputs[next];
  return pin ? `${cell.name}/${pin}` : `${nameOfBit(stored)}/next`;
}
