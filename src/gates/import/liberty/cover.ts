// Chooses library cells for gates, for the least area. A cell may stand for several gates of one tree, in which each
// gate has one reader. Nothing is shared or simplified across trees, so redundant logic stays as it was drawn.
import { evaluate, type Logic } from '../../netlist/logic.js';
import { type Match, type Matcher, MAX_LEAVES, type TruthTable, TABLES, VARIABLES } from './matches.js';

export interface Gate {
  readonly logic: Logic;
  readonly inputs: readonly number[];
  readonly output: number;
}

/** 1 for the inverse of a net. */
export type Phase = number;

/** One way to make a net: a cell on these nets, with an inverter behind it if it gives the other phase. */
export interface Choice {
  readonly match: Match;
  readonly leaves: readonly number[];
  readonly needsInverter: boolean;
}

interface Cut {
  readonly leaves: readonly number[];
  /** Its function, given those of the leaves. */
  tableOf(leaves: readonly TruthTable[]): TruthTable;
}

/** Rounding must not pass for a gain. */
const LEAST_GAIN = 1e-9;
const MAX_ROUNDS = 8;
/** For one gate. Only chains of inverters make more. */
const MAX_CUTS = 64;

export class Cover {
  /** The phase in which each tree's root is made. A reader that needs the other has an inverter of its own. */
  private readonly phases: Uint8Array;
  /** By net and phase, for the gate that drives it. */
  private readonly choices = new Map<number, readonly Choice[][]>();
  private readonly areas: Float64Array;
  private readonly readers = new Map<number, number[]>();

  /** The gates are in topological order. `inner` marks the nets within a tree, and `fixed` those that keep their phase. */
  constructor(
    gates: readonly Gate[],
    private readonly inner: Uint8Array,
    fixed: ReadonlySet<number>,
    private readonly matcher: Matcher,
    private readonly inverterArea: number,
  ) {
    this.phases = new Uint8Array(inner.length);
    this.areas = new Float64Array(2 * inner.length);
    const cuts = new Map<number, Cut[]>();
    for (const gate of gates) {
      const own = cutsOf(gate, cuts);
      for (const net of gate.inputs) {
        cuts.delete(net);
        if (!this.readers.get(net)?.push(gate.output)) this.readers.set(net, [gate.output]);
      }
      if (inner[gate.output]) cuts.set(gate.output, own);
      this.choices.set(
        gate.output,
        [0, 1].map((phase) => own.flatMap((cut) => this.choicesFor(cut, phase))),
      );
      this.price(gate.output);
    }
    const free = gates.map(({ output }) => output).filter((net) => !inner[net] && !fixed.has(net));
    for (let round = 0, gains = 1; round < MAX_ROUNDS && gains > 0; round++) {
      gains = 0;
      for (const net of free) {
        const change = this.invert(net);
        if (change < -LEAST_GAIN) gains++;
        // A move that costs nothing can open the way for the next.
        else if (change > LEAST_GAIN) this.invert(net);
      }
    }
  }

  phaseOf(root: number): Phase {
    return this.phases[root];
  }

  best(net: number, phase: Phase): Choice {
    const choices = (this.choices.get(net) as Choice[][])[phase];
    return choices.reduce((best, choice) =>
      this.areaOf(choice) < this.areaOf(best) - LEAST_GAIN ? choice : best,
    );
  }

  private choicesFor({ leaves, tableOf }: Cut, phase: Phase): Choice[] {
    const table = tableOf(VARIABLES) ^ -phase;
    return [false, true].flatMap((needsInverter) =>
      this.matcher
        .find(leaves.length, needsInverter ? ~table : table)
        .map((match) => ({ match, leaves, needsInverter })),
    );
  }

  /** With all that lies before it in its tree. */
  private areaOf({ match, leaves, needsInverter }: Choice): number {
    let area = match.area + (needsInverter ? this.inverterArea : 0);
    leaves.forEach((net, at) => {
      const phase = (match.inverted >> at) & 1;
      if (this.inner[net]) area += this.areas[2 * net + phase];
      else if (phase !== this.phases[net]) area += this.inverterArea;
    });
    return area;
  }

  private price(net: number): void {
    for (const phase of [0, 1]) this.areas[2 * net + phase] = this.areaOf(this.best(net, phase));
  }

  /** Makes a root in its other phase. Returns what that adds to the area. */
  private invert(root: number): number {
    const areaAt = (net: number): number => this.areas[2 * net + this.phases[net]];
    let change = -areaAt(root);
    this.phases[root] ^= 1;
    change += areaAt(root);
    for (let net of this.readers.get(root) ?? []) {
      for (; this.inner[net]; net = (this.readers.get(net) as number[])[0]) this.price(net);
      change -= areaAt(net);
      this.price(net);
      change += areaAt(net);
    }
    return change;
  }
}

/** The gate alone, and with any of the gates before it in its tree. `known` has the cuts of those. */
function cutsOf({ logic, inputs }: Gate, known: ReadonlyMap<number, readonly Cut[]>): Cut[] {
  let combinations: Cut[][] = [[]];
  for (const net of inputs) {
    const own: Cut[] = [{ leaves: [net], tableOf: ([leaf]) => leaf }, ...(known.get(net) ?? [])];
    combinations = combinations
      .flatMap((parts) => own.map((cut) => [...parts, cut]))
      .filter((parts) => parts.flatMap(({ leaves }) => leaves).length <= MAX_LEAVES);
  }
  return combinations.slice(0, MAX_CUTS).map((parts) => ({
    leaves: parts.flatMap(({ leaves }) => leaves),
    tableOf(tables) {
      let end = 0;
      const values = parts.map(({ leaves, tableOf }) => tableOf(tables.slice(end, (end += leaves.length))));
      return evaluate(logic, values, TABLES);
    },
  }));
}
