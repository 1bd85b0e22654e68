import { bitsOf, isEdgeTriggered, isLatch } from './flip-flops.js';
import { variablesOf } from './logic.js';
import { type Cell, inputNets, type Netlist, outputNets, UNCONNECTED } from './netlist.js';

/** What clocks a flip-flop, or opens a latch. */
export function clockNets({ type, nets }: Cell): number[] {
  return bitsOf(type).flatMap(({ clock = false, enable = clock }) =>
    variablesOf(enable).map((pin) => nets[pin]),
  );
}

/** For each net, the fewest flip-flops on a path to it from any of these input bits; -1 where there is none. */
export function stagesFrom(netlist: Netlist, inputBits: readonly number[]): Int32Array {
  const readers = new Array<Cell[] | undefined>(netlist.netCount).fill(undefined);
  for (const cell of netlist.cells) {
    for (const net of inputNets(cell)) if (!readers[net]?.push(cell)) readers[net] = [cell];
  }
  const stages = new Int32Array(netlist.netCount).fill(-1);
  let reached = inputBits.map((bit) => netlist.inputs[bit].net);
  for (let stage = 0; reached.length > 0; stage++) {
    const behindFlipFlops: number[] = [];
    for (let net = reached.pop(); net !== undefined; net = reached.pop()) {
      if (net === UNCONNECTED || stages[net] >= 0) continue;
      stages[net] = stage;
      for (const cell of readers[net] ?? [])
        (isEdgeTriggered(cell.type) ? behindFlipFlops : reached).push(...outputNets(cell));
    }
    reached = behindFlipFlops;
  }
  return stages;
}

/** The input bits among the `netsBehind` these. */
export function inputsBehind(netlist: Netlist, nets: readonly number[]): number[] {
  const isBehind = netsBehind(netlist, nets);
  return netlist.inputs.flatMap(({ net }, bit) => (isBehind[net] ? bit : []));
}

/** 1 for these nets, and those that reach them without a flip-flop between. Through a latch, only what opens it counts. */
export function netsBehind(netlist: Netlist, nets: readonly number[]): Uint8Array {
  const isBehind = new Uint8Array(netlist.netCount);
  for (const net of nets) isBehind[net] = 1;
  for (const cell of netlist.cells.toReversed()) {
    if (isEdgeTriggered(cell.type) || !outputNets(cell).some((net) => isBehind[net])) continue;
    for (const net of isLatch(cell.type) ? clockNets(cell) : inputNets(cell)) isBehind[net] = 1;
  }
  return isBehind;
}
