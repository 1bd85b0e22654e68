// Finds the nets that have a weight: whenever one rises, the result grows by just that much, modulo its width.
// Nothing is assumed. A circuit in which that cannot be proven has none, and all its flips are simulated.
import { weighInputs } from './adder.js';
import type { Graph } from '../../graph/graph.js';
import { countReaders, type Macro } from './macros.js';
import { type Shape, type Weights, weightOf } from './shape.js';
import { adderTree } from './tree.js';
import type { Word } from '../../graph/words.js';

/** By macro, for those whose outputs all have a weight. `alarms` are the other nodes that are read from outside. */
export function weighMacros(
  graph: Graph,
  macros: readonly Macro[],
  shapes: readonly Shape[],
  result: Word,
  alarms: readonly number[],
): (Weights | undefined)[] {
  /** For each node: how many of its readers have not yet been accounted for. */
  const open = countReaders(macros, graph.size);
  for (const node of alarms) open[node]++;
  if (result.length === 0 || !canBeSet(graph, result, open)) return [];
  const tree = adderTree(macros, shapes, open);
  if (tree.size === 0) return [];
  const isSettled = (macro: number): boolean => macros[macro].outputs.every((node) => open[node] === 0);

  // What follows the tree is weighed as a whole: a fast adder's inner nets have no weights.
  const inside = new Uint8Array(graph.size);
  /** What those gates and the result read. */
  const read = result.map((bit) => bit >> 1);
  const outside: number[] = [];
  for (let macro = macros.length - 1; macro >= 0; macro--) {
    if (tree.has(macro) || !isSettled(macro)) outside.push(macro);
    else {
      for (const gate of macros[macro].gates) inside[gate] = 1;
      for (const node of macros[macro].inputs) open[node]--;
      read.push(...macros[macro].inputs);
    }
  }
  const weights = weighInputs(graph, inside, result);
  for (const node of read) if (!weights.has(node)) open[node]++;

  const found = new Array<Weights | undefined>(macros.length).fill(undefined);
  for (const macro of outside) {
    if (!isSettled(macro)) continue;
    const { inputs, outputs } = macros[macro];
    const own = (found[macro] = [weights.get(outputs[0]) ?? 0n, weights.get(outputs[1]) ?? 0n]);
    inputs.forEach((node, input) => {
      const weight = weightOf(shapes[macro].moves[input], own, result.length);
      if (weight === undefined) return;
      weights.set(node, BigInt.asIntN(result.length, weight + (weights.get(node) ?? 0n)));
      open[node]--;
    });
  }
  return found;
}

/** The kernel gives the result any value by changing its nets, so each bit needs one that serves nothing else. */
function canBeSet(graph: Graph, result: Word, readers: Int32Array): boolean {
  const nodes = new Set(result.map((bit) => bit >> 1));
  return nodes.size === result.length && [...nodes].every((node) => graph.isGate(node) && !readers[node]);
}
