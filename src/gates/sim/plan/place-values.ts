// Finds the nets that have a place value: whenever one rises, the result grows by just that much, modulo its width.
// Nothing is assumed. A circuit in which that cannot be proven has none, and all its inversions are simulated.
import { placeValuesOfInputs } from './adder.js';
import type { Graph } from '../../graph/graph.js';
import { nodeOf } from '../../graph/literal.js';
import type { Word } from '../../graph/words.js';
import { countReaders, type Macro } from './macros.js';
import { type Shape, type PlaceValues, placeValueOf } from './shape.js';
import { adderTree } from './tree.js';

/** By macro, for those whose outputs all have a place value. `alarms` are the other nodes that are read from outside. */
export function placeValuesOfMacros(
  graph: Graph,
  macros: readonly Macro[],
  shapes: readonly Shape[],
  result: Word,
  alarms: readonly number[],
): (PlaceValues | undefined)[] {
  /** For each node: how many of its readers have not yet given it a place value. It has one only once all have. */
  const open = countReaders(macros, graph.size);
  for (const node of alarms) open[node]++;
  if (result.length === 0 || !canBeSet(graph, result, open)) return [];
  const tree = adderTree(macros, shapes, open);
  if (tree.size === 0) return [];
  const isSettled = (macro: number): boolean => macros[macro].outputs.every((node) => open[node] === 0);

  // What follows the tree is proven as a whole: a fast adder's inner nets have no place values.
  const inside = new Uint8Array(graph.size);
  /** What those gates and the result read. */
  const read = result.map(nodeOf);
  const outside: number[] = [];
  for (let macro = macros.length - 1; macro >= 0; macro--) {
    if (tree.has(macro) || !isSettled(macro)) outside.push(macro);
    else {
      for (const gate of macros[macro].gates) inside[gate] = 1;
      for (const node of macros[macro].inputs) open[node]--;
      read.push(...macros[macro].inputs);
    }
  }
  const placeValues = placeValuesOfInputs(graph, inside, result);
  for (const node of read) if (!placeValues.has(node)) open[node]++;

  // From there backwards, each macro hands the place values of its outputs on to its inputs.
  const found = new Array<PlaceValues | undefined>(macros.length).fill(undefined);
  for (const macro of outside) {
    if (!isSettled(macro)) continue;
    const { inputs, outputs } = macros[macro];
    const own: PlaceValues = [placeValues.get(outputs[0]) ?? 0n, placeValues.get(outputs[1]) ?? 0n];
    found[macro] = own;
    inputs.forEach((node, input) => {
      const placeValue = placeValueOf(shapes[macro].moves[input], own, result.length);
      if (placeValue === undefined) return;
      placeValues.set(node, BigInt.asIntN(result.length, placeValue + (placeValues.get(node) ?? 0n)));
      open[node]--;
    });
  }
  return found;
}

/** The kernel gives the result any value by changing its nets, so each bit needs one that serves nothing else. */
function canBeSet(graph: Graph, result: Word, readers: Int32Array): boolean {
  const nodes = new Set(result.map(nodeOf));
  return nodes.size === result.length && [...nodes].every((node) => graph.isGate(node) && !readers[node]);
}
