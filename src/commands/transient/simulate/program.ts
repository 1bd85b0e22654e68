// A problem as a program for the kernel, in which each strike is the flip of one macro.
import { FALSE, Graph, type Literal } from '../../../gates/graph/graph.js';
import { assemble, type Program } from '../../../gates/sim/plan/program.js';
import { shapesOf } from '../../../gates/sim/plan/shape.js';
import { nodeCount, type Problem } from '../problem.js';

export interface StrikeProgram {
  /** Its first operand holds the inputs, and its second the outputs, each of which may be inverted. */
  readonly program: Program;
  /** For each strike; -1 where no output depends on it. */
  readonly macros: Int32Array;
  readonly paired: readonly number[];
}

export function strikeProgram({ network, strikes, paired }: Problem): StrikeProgram {
  const graph = new Graph(false);
  const inputs = Array.from({ length: network.inputs }, () => graph.input());

  // The kernel flips one macro at a time. For several sites that is a switch, which rests at 0 and inverts them all.
  const switchesAt = new Array<Literal[] | undefined>(nodeCount(network)).fill(undefined);
  const switches = strikes.map((strike) => {
    if (strike.length === 1) return undefined;
    const literal = graph.tap(FALSE);
    for (const node of strike) (switchesAt[node] ??= []).push(literal);
    return literal;
  });

  const literals = [FALSE, ...inputs];
  const read = (literal: number): Literal => literals[literal >> 1] ^ (literal & 1);
  for (const { op, x, y } of network.gates) {
    const before = graph.size;
    const value = op === 'buf' ? read(x) : graph[op](read(x), read(y));
    const own = graph.size > before ? value : graph.tap(value);
    literals.push((switchesAt[literals.length] ?? []).reduce((sum, one) => graph.xor(sum, one), own));
  }

  // Larger macros would hide sites: a flip acts on a macro's outputs, and not on the gates inside it.
  const outputs = network.outputs.map((literal) => read(literal) >> 1);
  const gates = graph.gatesBehind(outputs);
  const macros = gates.map((gate) => ({
    gates: [gate],
    inputs: [...new Set([graph.xs[gate], graph.ys[gate]])],
    outputs: [gate],
    position: gate,
  }));
  const macroAt = new Int32Array(graph.size).fill(-1);
  gates.forEach((gate, macro) => (macroAt[gate] = macro));
  const operands = [[inputs.map((literal) => literal >> 1), outputs]];
  return {
    program: assemble(graph, macros, shapesOf(graph, macros), { operands, views: [] }),
    macros: Int32Array.from(strikes, ([node], at) => macroAt[(switches[at] ?? literals[node]) >> 1]),
    paired,
  };
}
