// The two ways to have faults in an unrolled circuit. A tap is a node that copies a site's signal, and that a
// simulator changes; a site has one for each signal that the clock cycles bring. A switch is one node for all cycles:
// while it is 1, gates at the site make the fault happen.
import type { FaultHooks } from '../circuit/operate.js';
import { modelOf } from '../faults/models.js';
import { type Fault, type FaultModelName, flipAt, siteOf, stuckOf } from '../faults/sites.js';
import type { Graph } from './graph.js';
import { FALSE, isConstant, isInverted, type Literal, literalOf, nodeOf, not, TRUE } from './literal.js';
import { groupBy } from '../../base/lists.js';

/** What a fault does to a signal: holds it at 0 or at 1, or inverts it. */
export type Change = number;
export const INVERTED: Change = 2;

/** Where the faults of a model sit, and what they do there. Faults in one place share its taps. */
interface Placing {
  placeOf(fault: Fault): number;
  changeOf(fault: Fault): Change;
  /** Shows `visit` the signal in every place. */
  visiting(visit: (place: number, signal: Literal) => Literal): FaultHooks<Literal>;
}

const PLACINGS: Readonly<Record<FaultModelName, Placing>> = {
  'stuck-at': { placeOf: siteOf, changeOf: stuckOf, visiting: (visit) => ({ pass: visit }) },
  flip: {
    placeOf: (flip) => flip,
    changeOf: () => INVERTED,
    visiting: (visit) => ({
      strike: (site, cycle, signal) => visit(flipAt(site, cycle), signal),
    }),
  },
};

/** A node, and what must happen to it for a fault to happen. */
export interface Target {
  readonly node: number;
  readonly change: Change;
}

export class Injector implements FaultHooks<Literal> {
  readonly pass: FaultHooks<Literal>['pass'];
  readonly strike: FaultHooks<Literal>['strike'];
  private readonly placing: Placing;
  /** The taps of a place form a chain from the latest back, which ends in `FALSE`. */
  private readonly latest = new Map<number, Literal>();
  private readonly earlier = new Map<Literal, Literal>();
  /** By place, the one change that its tapped faults make, if they agree. */
  private readonly onlyChange = new Map<number, Change | undefined>();
  private readonly switchedAt: ReadonlyMap<number, readonly Fault[]>;

  /** The faults are all of one model. */
  constructor(
    private readonly graph: Graph,
    tapped: readonly Fault[],
    private readonly switches: ReadonlyMap<Fault, Literal> = new Map(),
  ) {
    const switched = [...switches.keys()].sort((x, y) => x - y);
    const first = tapped.at(0) ?? switched.at(0);
    this.placing = PLACINGS[first === undefined ? 'stuck-at' : modelOf(first).name];
    const { placeOf, changeOf, visiting } = this.placing;
    for (const fault of tapped) {
      const place = placeOf(fault);
      const agrees = !this.latest.has(place) || this.onlyChange.get(place) === changeOf(fault);
      this.onlyChange.set(place, agrees ? changeOf(fault) : undefined);
      this.latest.set(place, FALSE);
    }
    this.switchedAt = groupBy(switched, placeOf);
    const { pass, strike } = visiting((place, signal) => this.switched(place, this.tapped(place, signal)));
    this.pass = pass;
    this.strike = strike;
  }

  /** A fault's switch, or else those of its taps that lie in the cone. */
  targetsOf(fault: Fault, cone: Uint8Array): Target[] {
    const toggle = this.switches.get(fault);
    if (toggle !== undefined) return [{ node: nodeOf(toggle), change: 1 }];
    const change = this.placing.changeOf(fault);
    const targets: Target[] = [];
    let tap = this.latest.get(this.placing.placeOf(fault)) ?? FALSE;
    for (; tap !== FALSE; tap = this.earlier.get(tap) ?? FALSE) {
      // To hold an inverted literal at one value, its node is held at the other.
      const isOpposite = isInverted(tap) && change !== INVERTED;
      if (cone[nodeOf(tap)]) targets.push({ node: nodeOf(tap), change: isOpposite ? 1 - change : change });
    }
    return targets;
  }

  private tapped(place: number, signal: Literal): Literal {
    const latest = this.latest.get(place);
    if (latest === undefined) return signal;
    // To hold a constant at its own value needs no tap, and without one it folds.
    if (isConstant(signal) && this.onlyChange.get(place) === Number(signal === TRUE)) return signal;
    // A tap comes after the node that it copies, so the search ends there.
    for (let tap = latest; nodeOf(tap) > nodeOf(signal); tap = this.earlier.get(tap) ?? FALSE) {
      const copied = literalOf(this.graph.xs[nodeOf(tap)], isInverted(tap));
      if (copied === signal) return tap;
    }
    const tap = this.graph.tap(signal);
    this.latest.set(place, tap);
    if (latest !== FALSE) this.earlier.set(tap, latest);
    return tap;
  }

  private switched(place: number, signal: Literal): Literal {
    const faults = this.switchedAt.get(place);
    if (!faults) return signal;
    const { graph } = this;
    return faults.reduce((value: Literal, fault) => {
      const toggle = this.switches.get(fault) as Literal;
      const change = this.placing.changeOf(fault);
      if (change === INVERTED) return graph.xor(value, toggle);
      return change === 1 ? graph.or(value, toggle) : graph.and(value, not(toggle));
    }, signal);
  }
}
