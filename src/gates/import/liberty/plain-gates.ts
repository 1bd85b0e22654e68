// The cells that are yet to be mapped.
import { type Cell, inputNets, type Netlist } from '../../netlist/netlist.js';

export const isGate = ({ type }: Cell): boolean => !type.isFromLibrary && !type.flipFlop;
export const instanceOf = ({ name }: Cell): string => name.slice(0, name.lastIndexOf('/') + 1);
export const outputOf = ({ type, nets }: Cell): number => nets[type.inputs.length];

/** By net. An output port is a reader without a cell. */
export function readersOf({ cells, outputs }: Netlist): Map<number, (Cell | undefined)[]> {
  const readers = new Map<number, (Cell | undefined)[]>(outputs.map(({ net }) => [net, [undefined]]));
  for (const cell of cells)
    for (const net of inputNets(cell)) if (!readers.get(net)?.push(cell)) readers.set(net, [cell]);
  return readers;
}
