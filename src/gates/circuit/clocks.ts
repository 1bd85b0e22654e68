import { InputError, listSome, printable } from '../../base/errors.js';
import { clockNets, inputsBehind } from '../netlist/cones.js';
import { isEdgeTriggered, isLatch } from '../netlist/flip-flops.js';
import {
  type Cell,
  FIRST_NET,
  flipFlopsOf,
  inputNets,
  type Netlist,
  outputNets,
} from '../netlist/netlist.js';
import type { Circuit } from './circuit.js';

/** The input bits that reach a clock pin. */
export function clockInputsOf(netlist: Netlist): number[] {
  return inputsBehind(netlist, flipFlopsOf(netlist).flatMap(clockNets));
}

type Wired = Pick<Circuit, 'netlist' | 'ties' | 'clocking'>;

/** 1 for the nets that only constants and these input bits decide. */
function decidedBy(netlist: Netlist, bits: Iterable<number>): Uint8Array {
  const isDecided = new Uint8Array(netlist.netCount).fill(1, 0, FIRST_NET);
  for (const bit of bits) isDecided[netlist.inputs[bit].net] = 1;
  for (const cell of netlist.cells) {
    if (cell.type.flipFlop || !inputNets(cell).every((net) => isDecided[net])) continue;
    for (const net of outputNets(cell)) isDecided[net] = 1;
  }
  return isDecided;
}

/** The flip-flops whose clock can also move while the circuit's stands still. */
export function gatedFlipFlops({ netlist, ties, clocking }: Wired): Set<Cell> {
  if (!clocking) return new Set();
  const isPlain = decidedBy(netlist, [...clocking.clock, ...ties.keys()]);
  return new Set(
    netlist.cells.filter(
      (cell) => isEdgeTriggered(cell.type) && clockNets(cell).some((net) => !isPlain[net]),
    ),
  );
}

/**
 * A flip-flop on any other clock would never load here, and its faults would pass for harmless. What a latch holds that
 * logic opens depends on glitches, and on the operation before.
 */
export function checkClocks({ netlist, ties, clocking }: Wired, place: string): void {
  const ticks = new Uint8Array(netlist.netCount);
  for (const bit of clocking?.clock ?? []) ticks[netlist.inputs[bit].net] = 1;
  for (const cell of netlist.cells) {
    if (isEdgeTriggered(cell.type)) continue;
    for (const net of outputNets(cell)) ticks[net] = Number(inputNets(cell).some((input) => ticks[input]));
  }
  const isTied = decidedBy(netlist, ties.keys());
  const stray = flipFlopsOf(netlist).find((cell) => {
    const nets = clockNets(cell);
    return !nets.some((net) => ticks[net]) && !nets.every((net) => isTied[net]);
  });
  if (!stray) return;
  if (isLatch(stray.type)) throw strayLatch(stray, place);
  const sources = inputsBehind(netlist, clockNets(stray)).map((bit) => netlist.inputs[bit].name);
  throw new InputError(
    sources.length > 0
      ? `${place}: flip-flop ${printable(stray.name)} is clocked by ${listSome(sources)}. Name that under "clock".`
      : `${place}: flip-flop ${printable(stray.name)} is clocked by another flip-flop. Use one clock, and an enable.`,
  );
}

/** For a circuit that names no clock. Latches that a bus opens, without any flip-flop, are an `if` that lacks its `else`. */
export function checkUnclocked(netlist: Netlist, place: string): void {
  const cells = flipFlopsOf(netlist);
  if (cells.length === 0 || !cells.every(({ type }) => isLatch(type))) return;
  const busBits = new Set(netlist.inputPorts.flatMap(({ bits }) => (bits.length > 1 ? bits : [])));
  const clocks = clockInputsOf(netlist);
  if (clocks.length > 0 && clocks.every((bit) => busBits.has(bit))) throw strayLatch(cells[0], place);
}

function strayLatch({ name, source }: Cell, place: string): InputError {
  return new InputError(
    `${source || place}: ${printable(name.replace(/_reg$/, ''))} is a latch that no clock opens. Assign it in every branch, or name its clock under "clock" in a design file.`,
  );
}
