import { Graph } from '../../../gates/graph/graph.js';
import { FALSE, isInverted, type Literal, nodeOf, notIf } from '../../../gates/graph/literal.js';
import { planStrikes, type StrikeProgram } from '../../../gates/sim/strikes.js';
import { nodeCount, type Problem } from '../problem.js';

/** Copies the network into a graph in which each strike inverts one node. */
export function strikeProgram({ network, strikes }: Problem): StrikeProgram {
  const graph = new Graph(false);
  const inputs = graph.inputs(network.inputs);

  // For several sites that node is a switch, which rests at 0 and inverts them all.
  const switchesAt = Array.from({ length: nodeCount(network) }, (): Literal[] => []);
  const switches = strikes.map((strike) => {
    if (strike.length === 1) return undefined;
    const toggle = graph.tap(FALSE);
    for (const node of strike) switchesAt[node].push(toggle);
    return toggle;
  });

  /** By the network's nodes. */
  const copies = [FALSE, ...inputs];
  const copyOf = (x: Literal): Literal => notIf(copies[nodeOf(x)], isInverted(x));
  for (const { op, x, y } of network.gates) {
    const before = graph.size;
    const value = op === 'buf' ? copyOf(x) : graph[op](copyOf(x), copyOf(y));
    // A gate that folds away still needs a node to be struck on.
    const own = graph.size > before ? value : graph.tap(value);
    copies.push(switchesAt[copies.length].reduce((signal, toggle) => graph.xor(signal, toggle), own));
  }
  const struck = strikes.map(([node], at) => switches[at] ?? copies[node]);
  return planStrikes(graph, inputs.map(nodeOf), network.outputs.map(copyOf).map(nodeOf), struck.map(nodeOf));
}
