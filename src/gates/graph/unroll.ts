// One operation of a circuit, with all its clock cycles, as gates of a graph. The kernel and SAT both start here.
import type { Circuit, Lane } from '../circuit/circuit.js';
import { operate } from '../circuit/operate.js';
import type { FaultHooks } from '../faults/models.js';
import { storedBitsOf } from '../netlist/flip-flops.js';
import type { Graph } from './graph.js';
import type { Literal } from './literal.js';
import { add, constantWord, type Word } from './words.js';

export interface Unrolled {
  /** By lane and operand. */
  readonly operands: readonly (readonly Word[])[];
  /** The stored bits at the start, if they are free. */
  readonly state: Word;
  /** By the netlist's output bits. */
  readonly outputs: Word;
}

/** What an operation starts from. */
export interface Start {
  /** By default, a new input of the graph for each bit. */
  readonly operands?: Unrolled['operands'];
  /** Makes further inputs of the stored bits, in place of their initial values. */
  readonly hasFreeState?: boolean;
}

/** `injection` sees the signal at every site. It is an `Injector`, as a rule, which puts taps or switches there. */
export function unroll(
  circuit: Pick<Circuit, 'netlist' | 'lanes' | 'ties' | 'clocking'>,
  graph: Graph,
  { pass, strike }: FaultHooks<Literal>,
  start: Start = {},
): Unrolled {
  const { lanes, netlist } = circuit;
  const operands =
    start.operands ?? lanes.map((lane) => lane.operands.map((bits) => graph.inputs(bits.length)));
  const state = start.hasFreeState ? graph.inputs(storedBitsOf(netlist).length) : [];
  const literals = operands.flat(2);
  const inputs = new Map(lanes.flatMap((lane) => lane.operands.flat()).map((bit, at) => [bit, literals[at]]));
  return { operands, state, outputs: operate(circuit, inputs, graph, pass, state, strike) };
}

/** Adds up a lane's terms, in gates that have no fault. */
export function resultOf({ terms, offset }: Lane, outputs: Word, graph: Graph): Word {
  const words = terms.map((bits) => bits.map((bit) => outputs[bit]));
  return words.reduce((sum: Word, term) => add(graph, sum, term), constantWord(offset, terms[0].length));
}
