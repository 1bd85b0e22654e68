// Turns a fault into a question for SAT: can the faulty gates and the fault-free ones differ?
import type { Fault } from '../../gates/faults/sites.js';
import { applyGate, Graph } from '../../gates/graph/graph.js';
import { constant, FALSE, type Literal, nodeOf, notIf } from '../../gates/graph/literal.js';
import type { TappedCircuit } from './tapped.js';
import { Worklist } from './worklist.js';

/** Can `goal` be 1, if every node that is not among `gates` is free? */
export interface Question {
  readonly graph: Graph;
  readonly gates: readonly number[];
  readonly goal: Literal;
}

/**
 * How many gates a question reaches past the fault, and back from those. What lies ahead counts as observed
 * and what lies behind as free, so a "no" holds for the whole circuit, and a "yes" means nothing.
 */
export interface Window {
  readonly ahead: number;
  readonly behind: number;
}

export const WHOLE: Window = { ahead: Infinity, behind: Infinity };

/** Faulty gates pile up in the graph; past this many, it starts afresh. */
const MAX_FAULTY_GATES = 1 << 19;

/** A node that the fault may change. */
interface Difference {
  readonly value: Literal;
  readonly differs: Literal;
  readonly distance: number;
}

export class Miter {
  private graph = new Graph(true);
  /** The fault-free value of each node of the circuit. Without its taps, ties and equal gates fold. */
  private readonly good: Literal[];
  private firstFaulty = 0;
  private readonly worklist: Worklist;

  constructor(private readonly tapped: TappedCircuit) {
    this.good = tapped.graph.ops.map(() => FALSE);
    this.worklist = new Worklist(tapped.graph.size);
    this.startAfresh();
  }

  /** Whether the question folds to "no" by itself. */
  isHidden(fault: Fault): boolean {
    return this.exposure(fault, Infinity) === FALSE;
  }

  question(fault: Fault, { ahead, behind }: Window): Question {
    const goal = this.exposure(fault, ahead);
    return { graph: this.graph, gates: this.gatesNear(nodeOf(goal), behind), goal };
  }

  private startAfresh(): void {
    const { tapped, good } = this;
    this.graph = new Graph(true);
    for (let node = 1; node <= tapped.inputs; node++) good[node] = this.graph.input();
    for (const gate of tapped.gates)
      good[gate] = this.gate(gate, good[tapped.graph.xs[gate]], good[tapped.graph.ys[gate]]);
    this.firstFaulty = this.graph.size;
  }

  private exposure(fault: Fault, ahead: number): Literal {
    if (this.graph.size > this.firstFaulty + MAX_FAULTY_GATES) this.startAfresh();
    const { tapped, graph, good, worklist } = this;
    const forced = new Map(tapped.targetsOf(fault).map(({ node, change }) => [node, change === 1]));
    const differences = new Map<number, Difference>();
    const differenceAt = (node: number): Difference =>
      differences.get(node) ?? { value: good[node], differs: FALSE, distance: Infinity };
    let [excited, seen] = [FALSE, FALSE];
    for (const node of forced.keys()) worklist.add(node);
    for (let node = worklist.take(); node !== 0; node = worklist.take()) {
      const stuck = forced.get(node);
      const difference = stuck === undefined ? this.passOn(node, differenceAt) : this.inject(node, stuck);
      if (difference.differs === FALSE) continue;
      if (stuck !== undefined) excited = graph.or(excited, difference.differs);
      const isAtEdge = difference.distance >= ahead;
      if (isAtEdge || tapped.observed[node]) seen = graph.or(seen, difference.differs);
      if (isAtEdge) continue;
      differences.set(node, difference);
      for (const reader of tapped.readers[node]) worklist.add(reader);
    }
    return graph.and(excited, seen);
  }

  private inject(node: number, stuck: boolean): Difference {
    return { value: constant(stuck), differs: notIf(this.good[node], stuck), distance: 0 };
  }

  private passOn(node: number, differenceAt: (node: number) => Difference): Difference {
    const { graph, tapped } = this;
    const [x, y] = [differenceAt(tapped.graph.xs[node]), differenceAt(tapped.graph.ys[node])];
    const isTap = tapped.graph.xs[node] === tapped.graph.ys[node];
    if (isTap) return x;
    const value = this.gate(node, x.value, y.value);
    // That a gate differs only if an input does spares the solver from proving two multipliers equal.
    const differs = graph.and(graph.or(x.differs, y.differs), graph.xor(value, this.good[node]));
    return { value, differs, distance: Math.min(x.distance, y.distance) + 1 };
  }

  private gate(node: number, x: Literal, y: Literal): Literal {
    return applyGate(this.tapped.graph.ops[node], x, y, this.graph);
  }

  /** All the faulty gates behind a node, and the fault-free ones up to a depth. */
  private gatesNear(goal: number, depth: number): number[] {
    const { xs, ys } = this.graph;
    const gates = new Set<number>();
    let layer = [goal];
    for (let level = 0; level <= depth && layer.length > 0; level++) {
      const next: number[] = [];
      for (const node of layer) {
        if (node <= this.tapped.inputs || gates.has(node)) continue;
        gates.add(node);
        for (const input of [xs[node], ys[node]]) (input < this.firstFaulty ? next : layer).push(input);
      }
      layer = next;
    }
    return [...gates];
  }
}
