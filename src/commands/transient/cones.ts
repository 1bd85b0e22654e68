import { type Network, nodeCount, type Strike } from './problem.js';

/** Gives the outputs, ascending, that a path leads to from any node of a strike. */
export function conesOf(network: Network): (strike: Strike) => Int32Array {
  const { inputs, gates, outputs } = network;
  const readers = Array.from({ length: nodeCount(network) }, (): number[] => []);
  gates.forEach(({ x, y }, gate) => {
    for (const node of new Set([x >> 1, y >> 1])) readers[node].push(1 + inputs + gate);
  });
  const shown = new Array<number[] | undefined>(readers.length).fill(undefined);
  outputs.forEach((literal, output) => (shown[literal >> 1] ??= []).push(output));

  const lastVisit = new Int32Array(readers.length);
  let visit = 0;
  return (strike) => {
    visit++;
    const cone: number[] = [];
    const open = [...strike];
    for (let node = open.pop(); node !== undefined; node = open.pop()) {
      if (lastVisit[node] === visit) continue;
      lastVisit[node] = visit;
      for (const output of shown[node] ?? []) cone.push(output);
      for (const reader of readers[node]) open.push(reader);
    }
    return Int32Array.from(cone).sort();
  };
}
