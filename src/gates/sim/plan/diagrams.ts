import type { Algebra } from '../../netlist/logic.js';
import { FALSE, type Literal, TRUE } from '../../graph/graph.js';

/**
 * Reduced ordered binary decision diagrams, in which equal functions are equal literals. Later variables are
 * tested first. The work is bounded: once `isFull`, results mean nothing.
 */
export class Diagrams implements Algebra<Literal> {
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
    return this.node(this.nodes.push(new Map()) - 1, FALSE, TRUE);
  }

  constant(value: boolean): Literal {
    return value ? TRUE : FALSE;
  }

  not(x: Literal): Literal {
    return x ^ 1;
  }

  and(x: Literal, y: Literal): Literal {
    if (x > y) return this.and(y, x);
    if (x === FALSE || x === (y ^ 1)) return FALSE;
    return x === TRUE || x === y ? y : this.split('and', this.ands, x, y);
  }

  or(x: Literal, y: Literal): Literal {
    return this.and(x ^ 1, y ^ 1) ^ 1;
  }

  xor(x: Literal, y: Literal): Literal {
    if (x > y) return this.xor(y, x);
    if (x <= TRUE || x >> 1 === y >> 1) return x ^ y;
    return this.split('xor', this.xors, x & ~1, y & ~1) ^ ((x ^ y) & 1);
  }

  private split(op: 'and' | 'xor', known: Map<number, Literal>, x: Literal, y: Literal): Literal {
    let result = known.get(this.pairOf(x, y));
    if (result !== undefined || this.isFull) return result ?? FALSE;
    const variable = Math.max(this.variables[x >> 1], this.variables[y >> 1]);
    const low = this[op](this.branch(x, variable, this.lows), this.branch(y, variable, this.lows));
    const high = this[op](this.branch(x, variable, this.highs), this.branch(y, variable, this.highs));
    known.set(this.pairOf(x, y), (result = this.node(variable, low, high)));
    return result;
  }

  private pairOf(x: Literal, y: Literal): number {
    return 2 * this.maxNodes * x + y;
  }

  private branch(x: Literal, variable: number, branches: readonly Literal[]): Literal {
    return this.variables[x >> 1] === variable ? branches[x >> 1] ^ (x & 1) : x;
  }

  /** A node's low branch is never inverted, so that a function has one form. */
  private node(variable: number, low: Literal, high: Literal): Literal {
    if (low === high || this.isFull) return low;
    const inverted = low & 1;
    const key = this.pairOf(low ^ inverted, high ^ inverted);
    let node = this.nodes[variable].get(key);
    if (node === undefined) {
      this.nodes[variable].set(key, (node = 2 * this.variables.length));
      this.variables.push(variable);
      this.lows.push(low ^ inverted);
      this.highs.push(high ^ inverted);
    }
    return node ^ inverted;
  }
}
