// Turns a fault into a question for SAT: can the faulty gates and the fault-free ones differ?
import type { Fault } from '../../gates/faults/sites.js';
import { FALSE, Graph, type Literal } from '../../gates/graph/graph.js';
import { invertsX, invertsY, isXor, type Model } from './model.js';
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
interface Change {
  readonly value: Literal;
  readonly differs: Literal;
  readonly distance: number;
}

export class Miter {
  private graph = new Graph(true);
  /** The fault-free value of each node of the model. Without its taps, ties and equal gates fold. */
  private readonly good: Int32Array;
  private firstFaulty = 0;
  private readonly worklist: Worklist;

  constructor(private readonly model: Model) {
    this.good = new Int32Array(model.graph.size);
    this.worklist = new Worklist(model.graph.size);
    this.startAfresh();
  }

  /** Whether the question folds to "no" by itself. */
  isHidden(fault: Fault): boolean {
    return this.exposure(fault, Infinity) === FALSE;
  }

  question(fault: Fault, { ahead, behind }: Window): Question {
    const goal = this.exposure(fault, ahead);
    return { graph: this.graph, gates: this.gatesNear(goal >> 1, behind), goal };
  }

  private startAfresh(): void {
    const { model, good } = this;
    this.graph = new Graph(true);
    for (let node = 1; node <= model.inputs; node++) good[node] = this.graph.input();
    for (const gate of model.gates)
      good[gate] = this.gate(gate, good[model.graph.xs[gate]], good[model.graph.ys[gate]]);
    this.firstFaulty = this.graph.size;
  }

  private exposure(fault: Fault, ahead: number): Literal {
    if (this.graph.size > this.firstFaulty + MAX_FAULTY_GATES) this.startAfresh();
    const { model, graph, good, worklist } = this;
    const forced = new Map(model.injections(fault).map(({ node, value }) => [node, value]));
    const changes = new Map<number, Change>();
    const changeAt = (node: number): Change =>
      changes.get(node) ?? { value: good[node], differs: FALSE, distance: Infinity };
    let [excited, seen] = [FALSE, FALSE];
    for (const node of forced.keys()) worklist.add(node);
    for (let node = worklist.take(); node !== 0; node = worklist.take()) {
      const stuck = forced.get(node);
      const change = stuck === undefined ? this.passOn(node, changeAt) : this.inject(node, stuck);
      if (change.differs === FALSE) continue;
      if (stuck !== undefined) excited = graph.or(excited, change.differs);
      const isAtEdge = change.distance >= ahead;
      if (isAtEdge || model.observed[node]) seen = graph.or(seen, change.differs);
      if (isAtEdge) continue;
      changes.set(node, change);
      for (const reader of model.readers[node]) worklist.add(reader);
    }
    return graph.and(excited, seen);
  }

  private inject(node: number, stuck: number): Change {
    return { value: this.graph.constant(stuck === 1), differs: this.good[node] ^ stuck, distance: 0 };
  }

  private passOn(node: number, changeAt: (node: number) => Change): Change {
    const { graph, model } = this;
    const [x, y] = [changeAt(model.graph.xs[node]), changeAt(model.graph.ys[node])];
    const isTap = model.graph.xs[node] === model.graph.ys[node];
    if (isTap) return x;
    const value = this.gate(node, x.value, y.value);
    // That a gate differs only if an input does spares the solver from proving two multipliers equal.
    const differs = graph.and(graph.or(x.differs, y.differs), graph.xor(value, this.good[node]));
    return { value, differs, distance: Math.min(x.distance, y.distance) + 1 };
  }

  private gate(node: number, x: Literal, y: Literal): Literal {
    const op = this.model.graph.ops[node];
    return isXor(op) ? this.graph.xor(x, y) : this.graph.and(x ^ invertsX(op), y ^ invertsY(op));
  }

  /** All the faulty gates behind a node, and the fault-free ones up to a depth. */
  private gatesNear(goal: number, depth: number): number[] {
    const { xs, ys } = this.graph;
    const gates = new Set<number>();
    let layer = [goal];
    for (let level = 0; level <= depth && layer.length > 0; level++) {
      const next: number[] = [];
      for (const node of layer) {
        if (node <= this.model.inputs || gates.has(node)) continue;
        gates.add(node);
        for (const input of [xs[node], ys[node]]) (input < this.firstFaulty ? next : layer).push(input);
      }
      layer = next;
    }
    return [...gates];
  }
}
