// The tables of pairs of wires, each worked out from earlier pairs when it is first asked for.
import { InputError } from '../../../base/errors.js';
import { isInverted, nodeOf } from '../../../gates/graph/literal.js';
import type { Gate } from '../problem.js';
import {
  emptyTable,
  independent,
  type Marginal,
  reconciled,
  type JointTable,
  transposed,
  triple,
  withItself,
} from './tables.js';
import type { Topology } from './topology.js';

/** How a table follows from those of earlier pairs. */
export interface Recipe {
  readonly needs: readonly (readonly [number, number])[];
  make(tables: readonly JointTable[]): JointTable;
}

/** About 200 bytes each. */
export const MAX_TABLES = 2_000_000;

export abstract class Pairs {
  protected readonly tables = new Map<number, JointTable>();

  constructor(
    readonly topology: Topology,
    protected readonly struck: ReadonlySet<number>,
  ) {}

  abstract marginal(node: number): Marginal;
  /** The table where it takes no recipe. */
  protected abstract atHand(later: number, earlier: number): JointTable | undefined;

  /** On a stack of our own, since correlations can run the whole length of a deep circuit. */
  joint(a: number, b: number): JointTable {
    const known = this.lookUp(a, b);
    if (known) return known;
    const plan = (x: number, y: number): { key: number; recipe: Recipe; found: JointTable[] } => ({
      key: this.keyOf(x, y),
      recipe: this.recipe(Math.max(x, y), Math.min(x, y)),
      found: [],
    });
    for (const stack = [plan(a, b)]; stack.length > 0;) {
      const { key, recipe, found } = stack[stack.length - 1];
      if (found.length < recipe.needs.length) {
        const [x, y] = recipe.needs[found.length];
        const table = this.lookUp(x, y);
        if (table) found.push(table);
        else stack.push(plan(x, y));
        continue;
      }
      this.tables.set(key, recipe.make(found));
      if (this.tables.size > MAX_TABLES)
        throw new InputError(
          `more than ${MAX_TABLES / 1e6} million pairs of wires are correlated. Lower --depth, or use --method simulate.`,
        );
      stack.pop();
    }
    return this.lookUp(a, b) as JointTable;
  }

  /** The paper's step: the later wire is replaced by the inputs of its gate. */
  protected recipe(later: number, earlier: number): Recipe {
    const gate = this.topology.gate(later) as Gate;
    const [x, y] = [nodeOf(gate.x), nodeOf(gate.y)];
    return {
      needs: [
        [x, y],
        [x, earlier],
        [y, earlier],
      ],
      make: ([xy, xe, ye]) => {
        const chances = triple(xy, xe, ye, [this.marginal(x), this.marginal(y), this.marginal(earlier)]);
        const table = emptyTable();
        const isStruck = this.struck.has(later);
        for (let cell = 0; cell < chances.length; cell++)
          if (chances[cell] > 0)
            table[4 * superGate(gate, cell >> 2, isStruck) + (cell & 3)] += chances[cell];
        return reconciled(table, this.marginal(later), this.marginal(earlier));
      },
    };
  }

  protected keyOf(a: number, b: number): number {
    return Math.max(a, b) * this.topology.nodes + Math.min(a, b);
  }

  protected unrelated(a: number, b: number): JointTable {
    return independent(this.marginal(a), this.marginal(b));
  }

  private lookUp(a: number, b: number): JointTable | undefined {
    if (a === b) return withItself(this.marginal(a));
    const table = this.tables.get(this.keyOf(a, b)) ?? this.atHand(Math.max(a, b), Math.min(a, b));
    return table && a < b ? transposed(table) : table;
  }

  /** What a gate makes of the table of its inputs. */
  protected outputOf(node: number): Marginal {
    const gate = this.topology.gate(node) as Gate;
    const inputs = this.joint(nodeOf(gate.x), nodeOf(gate.y));
    const isStruck = this.struck.has(node);
    const output = [0, 0, 0, 0];
    inputs.forEach((chance, cell) => (output[superGate(gate, cell, isStruck)] += chance));
    // Rounding errors in the sum would double at every level of reconverging gates.
    const sum = output[0] + output[1] + output[2] + output[3];
    return output.map((chance) => chance / sum);
  }
}

/**
 * The state of the output, where the inputs' states are those of this cell of their table. Working on both bits
 * of a state gives the fault-free function and the error propagation function at once.
 */
function superGate(gate: Gate, cell: number, isStruck: boolean): number {
  const x = (cell >> 2) ^ (isInverted(gate.x) ? 3 : 0);
  const y = (cell & 3) ^ (isInverted(gate.y) ? 3 : 0);
  const state = gate.op === 'or' ? x | y : gate.op === 'xor' ? x ^ y : x & y;
  // A strike inverts the actual value, and leaves the fault-free one.
  return isStruck ? state ^ 2 : state;
}
