// What both methods take and return. All of it is plain data, so that it can go to a task.
import type { Literal } from '../../gates/graph/literal.js';

/** A `buf` reads `x` alone, and has it twice. Either literal may be a constant, and both may be of one node. */
export interface Gate {
  readonly op: 'and' | 'or' | 'xor' | 'buf';
  readonly x: Literal;
  readonly y: Literal;
}

/**
 * A circuit without flip-flops. Node 0 is the constant 0, the inputs follow, and gate g is node `1 + inputs + g`, which
 * reads only earlier nodes. Unlike a `Graph` it folds nothing: every gate is a site, and counts for the depth of `cep`.
 */
export interface GateNetwork {
  readonly inputs: number;
  readonly gates: readonly Gate[];
  /** Several may be of one node, which may be an input or the constant. */
  readonly outputs: readonly Literal[];
}

/** The nodes of the gates that are inverted at once, each after it has read its inputs. One, for a single transient. */
export type StruckNodes = readonly number[];

export interface Problem {
  readonly network: GateNetwork;
  readonly strikes: readonly StruckNodes[];
  /** The outputs, ascending, among which joint probabilities are wanted. */
  readonly paired: readonly number[];
}

/** Inputs count from 0 here, so input i is node i + 1. */
export interface InputStatistics {
  /** The probability that each input is 1. */
  readonly probabilities: readonly number[];
  /** The probability that both are 1, with `first` < `second`. Inputs that are not listed together are independent. */
  readonly pairs: readonly { readonly first: number; readonly second: number; readonly both: number }[];
}

/** What one strike does. */
export interface StrikeEffect {
  /** The outputs that a path leads to, ascending: `conesOf` gives them. */
  readonly cone: Int32Array;
  /** The probability that each of those is wrong. */
  readonly probabilities: Float64Array;
  /** The probability that at least one is. */
  readonly word: number;
}

export interface Solution {
  /** In the order of the strikes. */
  readonly effects: readonly StrikeEffect[];
  /** By `pairKey`: the probability that both outputs are wrong, summed over the strikes. A missing pair has 0. */
  readonly joint: ReadonlyMap<number, number>;
}

/** For outputs `first` < `second`. */
export function pairKey({ outputs }: GateNetwork, first: number, second: number): number {
  return first * outputs.length + second;
}

export function nodeCount({ inputs, gates }: GateNetwork): number {
  return 1 + inputs + gates.length;
}
