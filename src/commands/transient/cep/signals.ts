import type { InputStatistics, GateNetwork } from '../problem.js';
import { MAX_TABLES, Pairs } from './pairs.js';
import { emptyTable, faultFree, type Marginal, reconciled, type JointTable } from './tables.js';
import { Topology } from './topology.js';

/** The probabilities and correlations of the fault-free circuit, which all strikes share. */
export class FaultFreePairs extends Pairs {
  private readonly marginals: Marginal[];
  private readonly inputPairs = new Map<number, number>();

  constructor(network: GateNetwork, statistics: InputStatistics, depth: number) {
    super(new Topology(network, statistics, depth), new Set());
    this.marginals = [0, ...statistics.probabilities].map(faultFree);
    for (const { first, second, both } of statistics.pairs)
      this.inputPairs.set(this.keyOf(first + 1, second + 1), both);
    while (this.marginals.length < this.topology.nodes)
      this.marginals.push(this.outputOf(this.marginals.length));
  }

  marginal(node: number): Marginal {
    return this.marginals[node];
  }

  /** Keeps memory bounded over many strikes. A table comes out the same when it is worked out again. */
  trim(): void {
    if (this.tables.size > MAX_TABLES / 4) this.tables.clear();
  }

  protected atHand(later: number, earlier: number): JointTable | undefined {
    if (!this.topology.areCorrelated(later, earlier)) return this.unrelated(later, earlier);
    if (this.topology.gate(later)) return undefined;
    const both = this.inputPairs.get(this.keyOf(later, earlier));
    if (both === undefined) return this.unrelated(later, earlier);
    const [first, second] = [this.marginal(later), this.marginal(earlier)];
    const table = emptyTable();
    table[0] = Math.max(0, first[0] - second[3] + both);
    table[3] = Math.max(0, second[3] - both);
    table[12] = Math.max(0, first[3] - both);
    table[15] = both;
    return reconciled(table, first, second);
  }
}
