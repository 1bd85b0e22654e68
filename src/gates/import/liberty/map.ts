// Maps Yosys's gates to a library. ABC would merge equal logic, and so delete redundant copies and their comparators.
import { InputError } from '../../../base/errors.js';
import { Names } from '../../../base/names.js';
import { areaOf } from '../../netlist/figures.js';
import { type Algebra, and, evaluate, type Logic, not, or } from '../../netlist/logic.js';
import {
  type Cell,
  type CellType,
  HIGH,
  inputNets,
  LOW,
  type Netlist,
  UNCONNECTED,
} from '../../netlist/netlist.js';
import type { ImportedNetlist } from '../imported.js';
import { addersAmong, withAdders } from './adders.js';
import { type Choice, Cover, type Gate, type Phase } from './cover.js';
import { withLatches } from './latches.js';
import type { Library } from './library.js';
import { Matcher, TABLES, VARIABLES } from './matches.js';
import { instanceOf, isGate, outputOf } from './plain-gates.js';

/** A gate, with the cell that it is or is a part of. */
interface OwnedGate extends Gate {
  readonly cell: Cell;
}

/** Cells of the library stay as they are. A new cell has the name and the source of the last gate that it stands for. */
export function mapped(imported: ImportedNetlist, library: Library, file: string): ImportedNetlist {
  const source = withLatches(imported.netlist, library, file);
  if (source === imported.netlist && !source.cells.some(isGate)) return imported;
  const usable = library.usable();
  const matcher = new Matcher(usable);
  const { inverter } = matcher;
  if (!inverter || !matcher.covers(2, VARIABLES[0] & VARIABLES[1])) {
    throw new InputError(
      `${file}: it cannot be mapped to ${library.file}, which needs an inverter, and an AND, OR, NAND or NOR of two inputs.`,
    );
  }
  // Adder cells are not always smaller than gates, so it tries none, full adders, and half adders too.
  const variants = [source];
  for (const adder of addersAmong(usable)) variants.push(withAdders(variants[variants.length - 1], adder));
  const mapping = [...new Set(variants)]
    .map((variant) => new Mapping(variant, matcher, inverter))
    .reduce((x, y) => (areaOf(y.netlist.cells) < areaOf(x.netlist.cells) ? y : x));
  const remade = new Set(imported.netlist.cells.filter(({ type }) => !type.isFromLibrary).map(outputOf));
  const kept = new Set(mapping.netlist.cells.flatMap(({ nets }) => nets));
  const findNet = (path: string): number | undefined => {
    const net = imported.findNet?.(path);
    if (net === undefined || !remade.has(net)) return net;
    return kept.has(mapping.netFor(net)) ? mapping.netFor(net) : UNCONNECTED;
  };
  return { ...imported, netlist: mapping.netlist, findNet };
}

class Mapping {
  readonly netlist: Netlist;
  private netCount: number;
  private readonly cells: Cell[] = [];
  private readonly names = new Names((name) => name);
  /** For each gate's output that is still there: the net that has it, and in which phase. */
  private readonly made = new Map<number, { readonly net: number; readonly phase: Phase }>();
  private readonly driven: ReadonlySet<number>;

  constructor(
    source: Netlist,
    private readonly matcher: Matcher,
    private readonly inverter: CellType,
  ) {
    this.netCount = source.netCount;
    const gatesOf = new Map(source.cells.filter(isGate).map((cell) => [cell, this.split(cell)]));
    const gates = [...gatesOf.values()].flat();
    this.driven = new Set(gates.map(({ output }) => output));
    const kept = source.cells.filter((cell) => !isGate(cell));
    for (const { name } of kept) this.names.take(name);
    const fixed = new Set([...source.outputs.map(({ net }) => net), ...kept.flatMap(inputNets)]);
    const choices = this.choose(gates, fixed);

    for (const cell of source.cells) {
      if (!isGate(cell)) this.cells.push(cell);
      for (const gate of gatesOf.get(cell) ?? []) {
        const chosen = choices.get(gate.output);
        if (chosen) this.place(gate, chosen.choice, chosen.phase);
      }
    }
    // Only now, since a flip-flop may come before the gates that it reads.
    const cells = this.cells.map((cell) => ({ ...cell, nets: cell.nets.map((net) => this.netFor(net)) }));
    const outputs = source.outputs.map((bit) => ({ ...bit, net: this.netFor(bit.net) }));
    this.netlist = { ...source, netCount: this.netCount, cells, outputs };
  }

  /** The net that carries the same values as one of the source; none if it lies within a cell now, or is inverted. */
  netFor(net: number): number {
    if (!this.driven.has(net)) return net;
    const made = this.made.get(net);
    return made?.phase === 0 ? made.net : UNCONNECTED;
  }

  /** The cell as one gate, or as ANDs, ORs and inverters if the library has nothing like it. */
  private split(cell: Cell): OwnedGate[] {
    const [inputs, [logic]] = [inputNets(cell), cell.type.logic];
    const output = cell.nets[inputs.length];
    if (output === UNCONNECTED) return [];
    if (this.matcher.covers(inputs.length, evaluate(logic, VARIABLES, TABLES)))
      return [{ cell, logic, inputs, output }];
    const gates: OwnedGate[] = [];
    const add = (logic: Logic, ...inputs: number[]): number => {
      gates.push({ cell, logic, inputs, output: this.netCount });
      return this.netCount++;
    };
    const parts: Algebra<number> = {
      constant: (value) => (value ? HIGH : LOW),
      not: (x) => add(not(0), x),
      and: (x, y) => add(and(0, 1), x, y),
      or: (x, y) => add(or(0, 1), x, y),
      xor: (x, y) => parts.and(parts.or(x, y), parts.not(parts.and(x, y))),
    };
    const result = evaluate(logic, inputs, parts);
    return [...gates, { cell, logic: 0, inputs: [result], output }];
  }

  /** For the gates that a cell ends at. */
  private choose(
    gates: readonly OwnedGate[],
    fixed: ReadonlySet<number>,
  ): Map<number, { choice: Choice; phase: Phase }> {
    const inner = innerNets(gates, fixed, this.netCount);
    const cover = new Cover(gates, inner, fixed, this.matcher, this.inverter.area);
    const chosen = new Map<number, { choice: Choice; phase: Phase }>();
    const wanted = new Map<number, Phase>();
    for (const { output } of gates.toReversed()) {
      const phase = inner[output] ? wanted.get(output) : cover.phaseOf(output);
      if (phase === undefined) continue;
      const choice = cover.best(output, phase);
      chosen.set(output, { choice, phase });
      choice.leaves.forEach((net, at) => wanted.set(net, (choice.match.inverted >> at) & 1));
    }
    return chosen;
  }

  private place({ cell, output }: OwnedGate, { match, leaves, needsInverter }: Choice, phase: Phase): void {
    const add = (type: CellType, inputs: readonly number[], suffix = ''): number => {
      const name = this.names.take(cell.name + suffix);
      this.cells.push({ name, type, nets: [...inputs, this.netCount], source: cell.source });
      return this.netCount++;
    };
    const pins = match.pins.map((leaf) => {
      const { net, phase } = this.made.get(leaves[leaf]) ?? { net: leaves[leaf], phase: 0 };
      return phase === ((match.inverted >> leaf) & 1) ? net : add(this.inverter, [net], '_in');
    });
    const net = match.type ? add(match.type, pins) : pins[0];
    this.made.set(output, { net: needsInverter ? add(this.inverter, [net], '_out') : net, phase });
  }
}

/** Marks the nets that lead from one gate to one other in the same instance, and nowhere else. */
function innerNets(gates: readonly OwnedGate[], fixed: ReadonlySet<number>, netCount: number): Uint8Array {
  const loads = new Int32Array(netCount);
  const readers = new Map<number, Cell>();
  for (const { cell, inputs } of gates) {
    for (const net of inputs) {
      loads[net]++;
      readers.set(net, cell);
    }
  }
  const inner = new Uint8Array(netCount);
  for (const { cell, output } of gates) {
    const isAlone = loads[output] === 1 && !fixed.has(output);
    inner[output] = Number(isAlone && instanceOf(cell) === instanceOf(readers.get(output) as Cell));
  }
  return inner;
}
