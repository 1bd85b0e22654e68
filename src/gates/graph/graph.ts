import { InputError } from '../../base/errors.js';
import type { Algebra } from '../netlist/logic.js';
import { AND, AND_NOT, COPY, NOR, NOT, XOR } from '../sim/assembly/layout.js';

/** 2 * node, plus 1 if inverted. Inversion folds into the gate that reads it, and so costs nothing. */
export type Literal = number;

export const FALSE: Literal = 0;
export const TRUE: Literal = 1;

const INPUT = -1;
/** What a JavaScript Map holds. */
const MAX_NODES = 2 ** 24;

/** Two-input gates in topological order, with constants folded. Node 0 is the constant 0. */
export class Graph implements Algebra<Literal> {
  readonly ops: number[] = [INPUT];
  /** The nodes that each gate reads; a gate of one input has it twice. */
  readonly xs: number[] = [0];
  readonly ys: number[] = [0];

  private readonly known?: Map<number, Literal>;

  /** Sharing equal gates costs time, but lets the clock cycles of an unrolled circuit share what does not change. */
  constructor(sharesGates: boolean) {
    if (sharesGates) this.known = new Map();
  }

  get size(): number {
    return this.ops.length;
  }

  isGate(node: number): boolean {
    return this.ops[node] !== INPUT;
  }

  /** Gates from now on read earlier nodes only where they are told to. Returns the first of them. */
  startSection(): number {
    this.known?.clear();
    return this.size;
  }

  input(): Literal {
    return this.append(INPUT, FALSE, FALSE);
  }

  /** A node of its own for a signal, on which a fault can sit. Nothing folds through it. */
  tap(x: Literal): Literal {
    return this.append(COPY, x, x) | (x & 1);
  }

  /** The node that holds the literal's very value. */
  nodeOf(x: Literal): number {
    return (x & 1 ? this.add(NOT, x, x) : x) >> 1;
  }

  constant(value: boolean): Literal {
    return value ? TRUE : FALSE;
  }

  not(x: Literal): Literal {
    return x ^ 1;
  }

  and(x: Literal, y: Literal): Literal {
    if (x === FALSE || y === FALSE || x === (y ^ 1)) return FALSE;
    if (x === TRUE) return y;
    if (y === TRUE || x === y) return x;
    if (x & 1) return y & 1 ? this.add(NOR, x, y) : this.add(AND_NOT, y, x);
    return this.add(y & 1 ? AND_NOT : AND, x, y);
  }

  or(x: Literal, y: Literal): Literal {
    return this.and(x ^ 1, y ^ 1) ^ 1;
  }

  xor(x: Literal, y: Literal): Literal {
    if (x <= TRUE || y <= TRUE || x >> 1 === y >> 1) return x ^ y;
    return this.add(XOR, x, y) | ((x ^ y) & 1);
  }

  mux(select: Literal, low: Literal, high: Literal): Literal {
    return low === high ? low : this.or(this.and(select ^ 1, low), this.and(select, high));
  }

  /** The gates from node `first` on that the given nodes depend on, in order. */
  gatesBehind(nodes: Iterable<number>, first = 0): number[] {
    const live = new Uint8Array(this.size);
    for (const node of nodes) live[node] = 1;
    const gates: number[] = [];
    for (let node = this.size - 1; node >= first; node--) {
      if (!live[node] || !this.isGate(node)) continue;
      live[this.xs[node]] = live[this.ys[node]] = 1;
      gates.push(node);
    }
    return gates.reverse();
  }

  private add(op: number, x: Literal, y: Literal): Literal {
    if (!this.known) return this.append(op, x, y);
    const key = (op * MAX_NODES + (x >> 1)) * MAX_NODES + (y >> 1);
    let gate = this.known.get(key);
    if (gate === undefined) this.known.set(key, (gate = this.append(op, x, y)));
    return gate;
  }

  private append(op: number, x: Literal, y: Literal): Literal {
    if (this.size === MAX_NODES) {
      throw new InputError(
        'The circuit has more than 2^24 gates and fault sites over all clock cycles. Use fewer cycles, or a part of it with --only.',
      );
    }
    this.xs.push(x >> 1);
    this.ys.push(y >> 1);
    return 2 * (this.ops.push(op) - 1);
  }
}
