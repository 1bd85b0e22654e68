// Puts a library's latch in the place of each of Yosys's, which maps only flip-flops.
import { InputError, printable } from '../../errors.js';
import { isLatch } from '../../netlist/flip-flops.js';
import { gate } from '../../netlist/gates.js';
import { evaluate, type Logic, mux, not } from '../../netlist/logic.js';
import { type Cell, type CellType, inputNets, type Netlist, UNCONNECTED } from '../../netlist/netlist.js';
import type { Library } from './library.js';
import { type Table, TABLES, VARIABLES } from './matches.js';
import { outputOf } from './plain-gates.js';

/** A latch with only data and an enable. */
interface PlainLatch {
  readonly type: CellType;
  readonly enablePin: number;
  readonly opensOn: boolean;
  readonly storesInverse: boolean;
  readonly output: number;
  /** From data to that output. */
  readonly isInverting: boolean;
}

const tableOf = (logic: Logic): Table => evaluate(logic, VARIABLES, TABLES);

/** Any reset, and a polarity that the library lacks, become plain gates around it. */
export function withLatches(netlist: Netlist, library: Library, file: string): Netlist {
  const isUnmapped = ({ type }: Cell): boolean => isLatch(type) && !type.isFromLibrary;
  const first = netlist.cells.find(isUnmapped);
  if (!first) return netlist;
  const latches = library.usable().flatMap(plainLatches);
  if (latches.length === 0) {
    throw new InputError(
      `${first.source || file}: ${printable(first.name)} is a latch, and ${library.file} has none. Assign it in every branch, or instantiate a clock gate of the library.`,
    );
  }
  let { netCount } = netlist;
  const cells = netlist.cells.flatMap((cell) =>
    isUnmapped(cell) ? latchCells(cell, latches, () => netCount++) : cell,
  );
  return { ...netlist, netCount, cells };
}

function plainLatches(type: CellType): PlainLatch[] {
  if (!isLatch(type) || type.furtherBits || type.inputs.length !== 2) return [];
  const wirings = [0, 1].flatMap((enablePin) =>
    [true, false].flatMap((opensOn) =>
      [false, true].map((storesInverse) => ({ enablePin, opensOn, storesInverse })),
    ),
  );
  return wirings.flatMap((wiring) => {
    const { enablePin, opensOn, storesInverse } = wiring;
    const data = 1 - enablePin;
    const held = tableOf(mux(opensOn ? enablePin : not(enablePin), 2, storesInverse ? not(data) : data));
    if (tableOf(type.flipFlop?.held ?? false) !== held) return [];
    return type.logic.flatMap((logic, output) => {
      const showsInverse = tableOf(logic) === ~held;
      if (!showsInverse && tableOf(logic) !== held) return [];
      return { ...wiring, type, output, isInverting: showsInverse !== storesInverse };
    });
  });
}

function latchCells(cell: Cell, latches: readonly PlainLatch[], newNet: () => number): Cell[] {
  const { when = false, value = false } = cell.type.flipFlop?.force ?? {};
  const pins = inputNets(cell);
  const pinWith = (logic: Logic): number | undefined =>
    pins.find((_, pin) => VARIABLES[pin] === tableOf(logic));
  const enableOf = ({ opensOn }: PlainLatch): Logic => (opensOn ? when : not(when));
  const gatesFor = (latch: PlainLatch): number =>
    Number(pinWith(enableOf(latch)) === undefined) + Number(latch.isInverting);
  const [latch] = latches.toSorted((x, y) => gatesFor(x) - gatesFor(y) || x.type.area - y.type.area);

  const plain = { ...cell, startsAtOne: undefined };
  const cells: Cell[] = [];
  const netWith = (logic: Logic): number => {
    const known = pinWith(logic);
    if (known !== undefined) return known;
    const [type, net] = [{ ...gate('AND', pins.length), logic: [logic] }, newNet()];
    cells.push({ ...plain, name: `${cell.name}_in`, type, nets: [...pins, net] });
    return net;
  };
  const inputs = [0, 1].map((pin) => netWith(pin === latch.enablePin ? enableOf(latch) : value));
  const shown = latch.isInverting ? newNet() : outputOf(cell);
  const outputs = latch.type.outputs.map((_, at) => (at === latch.output ? shown : UNCONNECTED));
  const startsAtOne = Boolean(cell.startsAtOne) !== latch.storesInverse || undefined;
  cells.push({ ...cell, type: latch.type, nets: [...inputs, ...outputs], startsAtOne });
  if (latch.isInverting)
    cells.push({ ...plain, name: `${cell.name}_out`, type: gate('NOT', 1), nets: [shown, outputOf(cell)] });
  return cells;
}
