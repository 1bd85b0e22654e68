// What the method needs to know of a network's shape: above all, which wires it treats as correlated.
import { nodeOf } from '../../../gates/graph/literal.js';
import { type Gate, type InputStatistics, type GateNetwork, nodeCount } from '../problem.js';

export class Topology {
  readonly nodes: number;
  readonly readers: readonly (readonly number[])[];
  /** Ascending: the wires at most `depth` gates before each node. Inverters and buffers count as their source. */
  private readonly sources: (readonly number[])[];

  constructor(
    readonly network: GateNetwork,
    statistics: InputStatistics,
    depth: number,
  ) {
    this.nodes = nodeCount(network);
    const readers = Array.from({ length: this.nodes }, (): number[] => []);
    // Correlated inputs count as one source, as if they had a common stem.
    const own = [[], ...groupsOfInputs(statistics).map((group) => [group + 1])];
    for (let node = own.length; node < this.nodes; node++) {
      const fanIn = this.fanIn(node);
      for (const input of fanIn) readers[input].push(node);
      own.push(fanIn.length === 1 ? own[fanIn[0]] : [node]);
    }
    this.readers = readers;
    this.sources = own;
    for (let step = 0, grew = true; step < depth && grew; step++) {
      const nearer = this.sources;
      this.sources = nearer.slice(0, 1 + network.inputs);
      for (let node = this.sources.length; node < this.nodes; node++) {
        const [x, y] = this.fanIn(node);
        this.sources.push(y === undefined ? this.sources[x] : union(nearer[x], nearer[y], node));
      }
      grew = this.sources.some((sources, node) => sources.length > nearer[node].length);
    }
  }

  /** Undefined for an input or the constant. */
  gate(node: number): Gate | undefined {
    return node > this.network.inputs ? this.network.gates[node - 1 - this.network.inputs] : undefined;
  }

  fanIn(node: number): number[] {
    const gate = this.gate(node);
    if (!gate) return [];
    const [x, y] = [nodeOf(gate.x), nodeOf(gate.y)];
    return x === y ? [x] : [x, y];
  }

  /** Whether both lie within the depth of one stem. */
  areCorrelated(a: number, b: number): boolean {
    const first = this.sources[a];
    const second = this.sources[b];
    for (let i = 0, j = 0; i < first.length && j < second.length;) {
      if (first[i] === second[j]) return true;
      if (first[i] < second[j]) i++;
      else j++;
    }
    return false;
  }
}

function union(first: readonly number[], second: readonly number[], last: number): number[] {
  return [...new Set([...first, ...second, last])].sort((x, y) => x - y);
}

/** For each input, one that stands for all those it is linked with by listed pairs. */
function groupsOfInputs({ probabilities, pairs }: InputStatistics): number[] {
  const parent = probabilities.map((_, input) => input);
  const root = (input: number): number => {
    while (parent[input] !== input) {
      parent[input] = parent[parent[input]];
      input = parent[input];
    }
    return input;
  };
  for (const { first, second } of pairs) parent[root(second)] = root(first);
  return probabilities.map((_, input) => root(input));
}
