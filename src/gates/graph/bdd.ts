import type { Algebra } from '../netlist/logic.js';
import {
  constant,
  FALSE,
  foldedAnd,
  foldedXor,
  isInverted,
  type Literal,
  literalOf,
  nodeOf,
  not,
  notIf,
  TRUE,
} from './literal.js';

/**
 * A reduced ordered binary decision diagram, in which equal functions are equal literals. Later variables are
 * tested first. The work is bounded: once `isFull`, results mean nothing.
 */
export class Bdd implements Algebra<Literal> {
  readonly constant = constant;
  readonly not = not;
  /** By node: the variable that it tests, and its value where that is 0 and 1. Node 0 is the constant 0. */
  private readonly variables = [-1];
  private readonly lows = [FALSE];
  private readonly highs = [FALSE];
  /** By variable, then by the two values. */
  private readonly nodes: Map<number, Literal>[] = [];
  private readonly ands = new Map<number, Literal>();
  private readonly xors = new Map<number, Literal>();

  constructor(private readonly maxNodes: number) {}

  get isFull(): boolean {
    return this.variables.length === this.maxNodes || this.ands.size + this.xors.size > 4 * this.maxNodes;
  }

  variable(): Literal {
    this.nodes.push(new Map());
    return this.node(this.nodes.length - 1, FALSE, TRUE);
  }

  and(x: Literal, y: Literal): Literal {
    if (x > y) return this.and(y, x);
    return foldedAnd(x, y) ?? this.split('and', this.ands, x, y);
  }

  or(x: Literal, y: Literal): Literal {
    return not(this.and(not(x), not(y)));
  }

  xor(x: Literal, y: Literal): Literal {
    if (x > y) return this.xor(y, x);
    const folded = foldedXor(x, y);
    if (folded !== undefined) return folded;
    const ofNodes = this.split('xor', this.xors, literalOf(nodeOf(x)), literalOf(nodeOf(y)));
    return notIf(ofNodes, isInverted(x) !== isInverted(y));
  }

  /** Shannon's expansion, on the first variable that either tests. */
  private split(op: 'and' | 'xor', known: Map<number, Literal>, x: Literal, y: Literal): Literal {
    const key = this.pairOf(x, y);
    const earlier = known.get(key);
    if (earlier !== undefined || this.isFull) return earlier ?? FALSE;
    const variable = Math.max(this.variables[nodeOf(x)], this.variables[nodeOf(y)]);
    const low = this[op](this.branch(x, variable, this.lows), this.branch(y, variable, this.lows));
    const high = this[op](this.branch(x, variable, this.highs), this.branch(y, variable, this.highs));
    const result = this.node(variable, low, high);
    known.set(key, result);
    return result;
  }

  private pairOf(x: Literal, y: Literal): number {
    return 2 * this.maxNodes * x + y;
  }

  private branch(x: Literal, variable: number, branches: readonly Literal[]): Literal {
    return this.variables[nodeOf(x)] === variable ? notIf(branches[nodeOf(x)], isInverted(x)) : x;
  }

  /** A node's low branch is never inverted, so that a function has one form. */
  private node(variable: number, low: Literal, high: Literal): Literal {
    if (low === high || this.isFull) return low;
    if (isInverted(low)) return not(this.node(variable, not(low), not(high)));
    const key = this.pairOf(low, high);
    const known = this.nodes[variable].get(key);
    if (known !== undefined) return known;
    const node = literalOf(this.variables.length);
    this.nodes[variable].set(key, node);
    this.variables.push(variable);
    this.lows.push(low);
    this.highs.push(high);
    return node;
  }
}
