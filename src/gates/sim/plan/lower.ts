import type { Circuit } from '../../circuit/circuit.js';
import { observedOutputs } from '../../circuit/outputs.js';
import type { Fault } from '../../faults/sites.js';
import { Graph } from '../../graph/graph.js';
import { Injector, type Target } from '../../graph/injector.js';
import { FALSE, nodeOf } from '../../graph/literal.js';
import { unroll, type Unrolled } from '../../graph/unroll.js';

export interface LoweredCircuit extends Unrolled {
  readonly graph: Graph;
  /** The nodes that results and alarms are made of, and the gates behind them. */
  readonly read: ReadonlySet<number>;
  readonly gates: readonly number[];
  /** By fault. One that reaches nothing has none. */
  readonly targets: readonly (Target | undefined)[];
}

/**
 * Unrolls an operation so that each fault changes one node, which is all that the kernel can simulate. As a rule that
 * is its tap. If several of its taps matter, as in a site that works in several clock cycles, it gets a switch instead.
 */
export function lower(circuit: Circuit, faults: readonly Fault[]): LoweredCircuit {
  const switched = new Set<Fault>();
  // A switch keeps constants from folding, so it can make further taps matter.
  for (;;) {
    const graph = new Graph(circuit.clocking !== undefined);
    const switches = new Map(
      faults.filter((fault) => switched.has(fault)).map((fault) => [fault, graph.tap(FALSE)]),
    );
    const injector = new Injector(
      graph,
      faults.filter((fault) => !switched.has(fault)),
      switches,
    );
    const unrolled = unroll(circuit, graph, injector);
    const read = new Set(observedOutputs(circuit).map((bit) => nodeOf(unrolled.outputs[bit])));
    const cone = graph.coneOf(read);

    const switchCount = switched.size;
    const targets = faults.map((fault) => {
      const found = injector.targetsOf(fault, cone);
      if (found.length > 1) switched.add(fault);
      return found.at(0);
    });
    if (switched.size === switchCount)
      return { ...unrolled, graph, read, gates: graph.gatesIn(cone), targets };
  }
}
