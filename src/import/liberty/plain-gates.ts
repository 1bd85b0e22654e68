// The cells that are yet to be mapped.
import type { Cell } from '../../netlist/netlist.js';

export const isGate = ({ type }: Cell): boolean => !type.isFromLibrary && !type.flipFlop;
export const instanceOf = ({ name }: Cell): string => name.slice(0, name.lastIndexOf('/') + 1);
export const outputOf = ({ type, nets }: Cell): number => nets[type.inputs.length];
