import type { StruckNodes } from '../problem.js';
import { Pairs, type Recipe } from './pairs.js';
import type { FaultFreePairs } from './signals.js';
import { errorOf, type Marginal, type JointTable, through } from './tables.js';

/** The paper's threshold for dynamic blocking. */
const BLOCKED_BELOW = 1e-4;
export const NO_WIRE = -1;

export interface WrongWire {
  readonly marginal: Marginal;
  /** The last wire that every error passes on its way to this one, if there is such a wire. */
  readonly dominator: number;
  /** The wire that stands for this one beyond the depth: the dominator, or else the input likelier to be wrong. */
  readonly anchor: number;
  /** A bit for each struck site whose error arrives here. */
  readonly origins: bigint;
}

/** The errors of one strike. Only gates that an error reaches are visited. */
export class Spread extends Pairs {
  /** In topological order. */
  readonly wrong = new Map<number, WrongWire>();

  constructor(
    private readonly signals: FaultFreePairs,
    strike: StruckNodes,
  ) {
    super(signals.topology, new Set(strike));
    const reached = new Uint8Array(this.topology.nodes);
    for (const node of strike) reached[node] = 1;
    for (let node = reached.indexOf(1); node >= 0; node = reached.indexOf(1, node + 1)) {
      const wire = this.visit(node, this.struck.has(node) ? 1n << BigInt(strike.indexOf(node)) : 0n);
      if (!wire) continue;
      this.wrong.set(node, wire);
      for (const reader of this.topology.readers[node]) reached[reader] = 1;
    }
  }

  marginal(node: number): Marginal {
    return this.wrong.get(node)?.marginal ?? this.signals.marginal(node);
  }

  protected atHand(later: number, earlier: number): JointTable | undefined {
    const first = this.wrong.get(later);
    const second = this.wrong.get(earlier);
    if (!first && !second) return this.signals.joint(later, earlier);
    if (first && second && first.origins & second.origins) return undefined;
    return this.topology.areCorrelated(later, earlier) ? undefined : this.unrelated(later, earlier);
  }

  /** Beyond the depth, two errors still have their origin in common. */
  protected override recipe(later: number, earlier: number): Recipe {
    const anchor = this.wrong.get(later)?.anchor ?? NO_WIRE;
    if (anchor === NO_WIRE || anchor === earlier || this.topology.areCorrelated(later, earlier))
      return super.recipe(later, earlier);
    return {
      needs: [
        [later, anchor],
        [anchor, earlier],
      ],
      make: ([near, far]) => through(near, this.marginal(anchor), far),
    };
  }

  /** Undefined where the gate masks or blocks the error. `own` is its bit if it is struck itself. */
  private visit(node: number, own: bigint): WrongWire | undefined {
    const marginal = this.outputOf(node);
    const error = errorOf(marginal);
    if (error === 0) return undefined;
    const fanIn = this.topology.fanIn(node);
    const [x, y] = fanIn.filter((input) => this.wrong.has(input));
    const [fromX, fromY] = [x, y].map((input) => this.wrong.get(input)?.origins ?? 0n);
    const errorsReconverge = (fromX & fromY) !== 0n;
    const origins = fromX | fromY | own;
    if (own || (fromY && !errorsReconverge))
      return { marginal, dominator: NO_WIRE, anchor: NO_WIRE, origins };

    // Blocking saves work only where wires reconverge; elsewhere it would just cost exactness.
    const reconverges =
      errorsReconverge || (fanIn.length === 2 && this.topology.areCorrelated(fanIn[0], fanIn[1]));
    if (error < BLOCKED_BELOW && reconverges) return undefined;
    const dominator = errorsReconverge ? this.commonDominator(x, y) : x;
    if (dominator !== NO_WIRE) return { marginal, dominator, anchor: dominator, origins };
    const anchor = errorOf(this.marginal(x)) >= errorOf(this.marginal(y)) ? x : y;
    return { marginal, dominator, anchor, origins };
  }

  private commonDominator(a: number, b: number): number {
    while (a !== b) [a, b] = [Math.min(a, b), this.wrong.get(Math.max(a, b))?.dominator ?? NO_WIRE];
    return a;
  }
}
