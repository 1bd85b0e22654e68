import { InputError, listSome, printable } from '../../base/errors.js';
import { checkHeap } from '../../base/memory.js';
import { groupIntoBuses } from './buses.js';
import { initialized } from './flip-flops.js';
import { variablesOf } from './logic.js';
import {
  type Cell,
  combinationalNets,
  FIRST_NET,
  inputNets,
  LOW,
  MAX_CELLS,
  type Netlist,
  outputNets,
  pinName,
  type Port,
  type PortBit,
  UNCONNECTED,
} from './netlist.js';
import { withoutPhysicalCells, withoutRails } from './physical.js';

export interface DraftPort {
  readonly name: string;
  readonly signed?: boolean;
  /** Lowest bit first. */
  readonly nets: readonly number[];
  /** The declared index of each bit; left out for a port that is named without one. */
  readonly indices?: readonly number[];
}

/** A netlist as a file gives it: unchecked, and with its cells in any order. */
export interface Draft {
  readonly file: string;
  readonly name: string;
  readonly areaUnit?: Netlist['areaUnit'];
  readonly netCount: number;
  readonly inputs: readonly DraftPort[];
  readonly outputs: readonly DraftPort[];
  /** Only supply rails, which no logic touches, are accepted; they are left out. */
  readonly inouts?: readonly DraftPort[];
  readonly cells: readonly Cell[];
  /** The nets on the cells' supply pins. */
  readonly supplies?: ReadonlySet<number>;
  /** The declared initial values of nets that flip-flops drive. */
  readonly initialValues?: ReadonlyMap<number, boolean>;
  netName(net: number): string;
  /** Is told what is left out. */
  warn?(message: string): void;
}

const UNDRIVEN = -1;
const FROM_OUTSIDE = -2;
const LOOP_NAMES = 8;
/** In bytes: a little more than flat Verilog, the costliest format, was measured to take. */
const HEAP_PER_CELL = 1600;

/** Keeps what is logic, checks that every net has one driver and no loop, and sorts the cells. */
export function buildNetlist(given: Draft): Netlist {
  const buses = { inputs: groupIntoBuses(given.inputs), outputs: groupIntoBuses(given.outputs) };
  const draft = withoutRails(withoutPhysicalCells({ ...given, ...buses }));
  checkCellCount(draft.cells.length, draft.file);
  const [inputs, inputPorts] = layOut(draft.inputs);
  const [outputBits, outputPorts] = layOut(draft.outputs);
  const inputNames = new Set(inputs.map((bit) => bit.name));
  const outputs = outputBits.map((bit) =>
    inputNames.has(bit.name) ? { ...bit, name: `${bit.name}/PO` } : bit,
  );
  if (outputs.length === 0) throw problem(draft, `${printable(draft.name)} has no outputs`);

  checkInouts(draft, outputs);
  const driver = findDrivers(draft, inputs);
  const closed = { ...draft, cells: withOpenPinsTied(draft, outputs, driver) };
  const cells = sortCells(closed, driver).map((cell) => initialized(cell, draft.initialValues));
  const { name, areaUnit = 'GE', netCount } = draft;
  return { name, areaUnit, netCount, inputs, outputs, inputPorts, outputPorts, cells };
}

export function checkCellCount(cells: number, file: string): void {
  if (cells <= MAX_CELLS) return checkHeap(cells * HEAP_PER_CELL, file);
  throw new InputError(
    `${file}: it has more than ${MAX_CELLS / 1e6} million cells. Analyse its parts one by one.`,
  );
}

function problem(draft: Draft, text: string): InputError {
  return new InputError(`${draft.file}: ${text}.`);
}

function layOut(drafts: readonly DraftPort[]): [PortBit[], Port[]] {
  const bits: PortBit[] = [];
  const ports = drafts.map(({ name, signed = false, nets, indices }) => ({
    name,
    signed,
    indices: indices ?? [0],
    bits: nets.map((net, at) => bits.push({ name: indices ? `${name}[${indices[at]}]` : name, net }) - 1),
  }));
  return [bits, ports];
}

function checkInouts(draft: Draft, outputs: readonly PortBit[]): void {
  if (!draft.inouts?.length) return;
  const used = new Set([...outputs.map(({ net }) => net), ...draft.cells.flatMap(({ nets }) => nets)]);
  const port = draft.inouts.find(({ nets }) => nets.some((net) => net >= FIRST_NET && used.has(net)));
  if (port) throw problem(draft, `port ${printable(port.name)} is an inout. Make it an input or an output`);
}

/** The cell that drives each net. */
function findDrivers(draft: Draft, inputs: readonly PortBit[]): Int32Array {
  const driver = new Int32Array(draft.netCount).fill(UNDRIVEN).fill(FROM_OUTSIDE, 0, FIRST_NET);
  const describe = (cell: number, net: number): string =>
    cell >= 0 ? placeOf(draft.cells[cell]) : net < FIRST_NET ? 'a constant' : 'an input port';
  const drive = (net: number, cell: number): void => {
    if (driver[net] !== UNDRIVEN) {
      const both = `${describe(driver[net], net)} and ${describe(cell, FIRST_NET)}`;
      const name = net < FIRST_NET ? 'a net' : `net ${printable(draft.netName(net))}`;
      throw problem(draft, `${name} has two drivers, ${both}. Remove one`);
    }
    driver[net] = cell;
  };
  for (const { name, net } of inputs) {
    if (net < FIRST_NET)
      throw problem(draft, `input ${printable(name)} has two drivers, the port and a constant. Remove one`);
    drive(net, FROM_OUTSIDE);
  }
  draft.cells.forEach(({ type, nets }, index) => {
    for (let pin = type.inputs.length; pin < nets.length; pin++) {
      if (nets[pin] !== UNCONNECTED) drive(nets[pin], index);
    }
  });
  return driver;
}

function placeOf(cell: Cell): string {
  return printable(cell.source ? `${cell.name} (${cell.source})` : cell.name);
}

/** An open input, as on a spare gate or the unused end of a carry chain, is an error only if an output depends on it. */
function withOpenPinsTied(draft: Draft, outputs: readonly PortBit[], driver: Int32Array): readonly Cell[] {
  const { cells } = draft;
  const isOpen = (net: number): boolean => net === UNCONNECTED || driver[net] === UNDRIVEN;
  const open = outputs.filter(({ net }) => isOpen(net)).map(({ name }) => name);
  if (open.length > 0)
    throw problem(draft, `nothing drives output ${listSome(open)}. Assign it, if only a 0`);
  if (!cells.some((cell) => inputNets(cell).some(isOpen))) return cells;

  const needed = new Set(outputs.map(({ net }) => net));
  for (const output of needed) {
    if (driver[output] < 0) continue;
    const cell = cells[driver[output]];
    for (const pin of pinsBehind(cell, output)) {
      const net = cell.nets[pin];
      needed.add(net);
      if (!isOpen(net)) continue;
      const what =
        net === UNCONNECTED
          ? `pin ${pinName(cell.type, pin)} of ${placeOf(cell)}`
          : `net ${printable(draft.netName(net))}, which ${placeOf(cell)} reads`;
      throw problem(draft, `nothing drives ${what}. Check the spelling, or tie it to a constant`);
    }
  }
  return cells.map((cell) => ({
    ...cell,
    nets: [...inputNets(cell).map((net) => (isOpen(net) ? LOW : net)), ...outputNets(cell)],
  }));
}

/** The input pins that the cell's output on this net may depend on. */
function pinsBehind(cell: Cell, net: number): Iterable<number> {
  const { inputs, logic } = cell.type;
  const variables = variablesOf(logic[outputNets(cell).indexOf(net)]);
  const readsStoredBit = variables.some((variable) => variable >= inputs.length);
  return readsStoredBit ? inputs.keys() : variables;
}

/** Depth first, so that a sorted file keeps its order; on a stack of our own, since netlists can be deep. */
function sortCells(draft: Draft, driver: Int32Array): Cell[] {
  const { cells } = draft;
  const sorted: Cell[] = [];
  const state = new Array<'new' | 'open' | 'placed'>(cells.length).fill('new');
  const path: { index: number; nets: readonly number[]; done: number }[] = [];
  const enter = (index: number): void => {
    state[index] = 'open';
    path.push({ index, nets: combinationalNets(cells[index]), done: 0 });
  };
  for (let root = 0; root < cells.length; root++) {
    if (state[root] === 'new') enter(root);
    while (path.length > 0) {
      const step = path[path.length - 1];
      if (step.done === step.nets.length) {
        state[step.index] = 'placed';
        sorted.push(cells[step.index]);
        path.pop();
        continue;
      }
      const source = driver[step.nets[step.done++]];
      if (source < 0 || state[source] === 'placed') continue;
      if (state[source] === 'open') {
        const loop = path.slice(path.findIndex(({ index }) => index === source));
        const names = loop.slice(0, LOOP_NAMES).map(({ nets, done }) => draft.netName(nets[done - 1]));
        throw problem(draft, `a combinational loop runs through ${listSome(names)}. Break the loop`);
      }
      enter(source);
    }
  }
  return sorted;
}
