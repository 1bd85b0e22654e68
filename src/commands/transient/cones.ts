import { nodeOf } from '../../gates/graph/literal.js';
import { type GateNetwork, nodeCount, type StruckNodes } from './problem.js';

/** Gives the outputs, ascending, that a path leads to from any node of a strike. */
export function conesOf(network: GateNetwork): (strike: StruckNodes) => Int32Array {
  const { inputs, gates, outputs } = network;
  const readers = Array.from({ length: nodeCount(network) }, (): number[] => []);
  gates.forEach(({ x, y }, gate) => {
    for (const node of new Set([nodeOf(x), nodeOf(y)])) readers[node].push(1 + inputs + gate);
  });
  const outputsAt = readers.map((): number[] => []);
  outputs.forEach((literal, output) => outputsAt[nodeOf(literal)].push(output));

  const lastVisit = new Int32Array(readers.length);
  let visit = 0;
  return (strike) => {
    visit++;
    const cone: number[] = [];
    const open = [...strike];
    for (let node = open.pop(); node !== undefined; node = open.pop()) {
      if (lastVisit[node] === visit) continue;
      lastVisit[node] = visit;
      for (const output of outputsAt[node]) cone.push(output);
      for (const reader of readers[node]) open.push(reader);
    }
    return Int32Array.from(cone).sort();
  };
}
