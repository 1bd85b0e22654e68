import { sumOf } from '../../../base/sum.js';
import type { LoadOptions } from '../../../gates/workload/load.js';

/** A port or a flip-flop. */
export interface NamedInput {
  readonly name: string;
  /** Inputs of the network, lowest first. */
  readonly bits: readonly number[];
}

export interface NamedOptions extends LoadOptions {
  /** The instance of a VCD file that has the inputs, where their names alone are ambiguous. */
  readonly scope?: string;
}

export const widthOf = (inputs: readonly NamedInput[]): number => sumOf(inputs, ({ bits }) => bits.length);
