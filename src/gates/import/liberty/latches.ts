// Puts a library's latch or clock gate in the place of each of Yosys's, which maps only flip-flops.
import { InputError, printable } from '../../../base/errors.js';
import { isLatch } from '../../netlist/flip-flops.js';
import { gate, gateKindOf } from '../../netlist/gates.js';
import { and, evaluate, type Logic, mux, not } from '../../netlist/logic.js';
import { type Cell, type CellType, inputNets, type Netlist, UNCONNECTED } from '../../netlist/netlist.js';
import type { Library } from './library.js';
import { type TruthTable, TABLES, VARIABLES } from './matches.js';
import { isGate, outputOf, readersOf } from './plain-gates.js';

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

const tableOf = (logic: Logic): TruthTable => evaluate(logic, VARIABLES, TABLES);

const isUnmapped = ({ type }: Cell): boolean => isLatch(type) && !type.isFromLibrary;

/** Any reset, and a polarity that the library lacks, become plain gates around it. */
export function withLatches(source: Netlist, library: Library, file: string): Netlist {
  if (!source.cells.some(isUnmapped)) return source;
  const usable = library.usable();
  const netlist = withClockGates(source, usable);
  const latches = usable.flatMap(plainLatches);
  let { netCount } = netlist;
  const cells = netlist.cells.flatMap((cell) => {
    if (!isUnmapped(cell)) return cell;
    if (latches.length > 0) return latchCells(cell, latches, () => netCount++);
    throw new InputError(
      `${cell.source || file}: ${printable(cell.name)} is a latch, and ${library.file} has none. Assign it in every branch, or add a library that has one.`,
    );
  });
  return { ...netlist, netCount, cells };
}

/** A latch that is open while a clock is low, and whose one reader is an AND with that clock, is a clock gate. */
function withClockGates(netlist: Netlist, types: readonly CellType[]): Netlist {
  /** The pin that closes it, if this is a latch of two pins that a high level closes. */
  const clockPinOf = (type: CellType): number | undefined =>
    isLatch(type) && !type.furtherBits && type.inputs.length === 2
      ? [0, 1].find((pin) => tableOf(type.flipFlop?.held ?? false) === tableOf(mux(pin, 1 - pin, 2)))
      : undefined;
  const [type] = types
    .filter((candidate) => {
      const [pin, [logic, ...more]] = [clockPinOf(candidate), candidate.logic];
      return (
        pin !== undefined &&
        logic !== undefined &&
        more.length === 0 &&
        tableOf(logic) === tableOf(and(pin, 2))
      );
    })
    .sort((x, y) => x.area - y.area);
  if (!type) return netlist;

  const readers = readersOf(netlist);
  const replaced = new Map<Cell, Cell[]>();
  for (const cell of netlist.cells.filter(isUnmapped)) {
    const pin = clockPinOf(cell.type);
    const [reader, ...others] = readers.get(outputOf(cell)) ?? [];
    if (pin === undefined || !reader || others.length > 0 || !isGate(reader)) continue;
    const [clock, enable] = [cell.nets[pin], cell.nets[1 - pin]];
    if (gateKindOf(reader.type.logic[0], 2) !== 'AND' || !inputNets(reader).includes(clock)) continue;
    const inputs = clockPinOf(type) === 0 ? [clock, enable] : [enable, clock];
    replaced.set(cell, [{ ...cell, type, nets: [...inputs, outputOf(reader)] }]).set(reader, []);
  }
  return { ...netlist, cells: netlist.cells.flatMap((cell) => replaced.get(cell) ?? cell) };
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
