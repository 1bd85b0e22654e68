// How a wrong value gets from a fault to an output. Each value carries the way that its error came,
// so the path follows flip-flops, clocks and resets with no rules of its own.
import type { Circuit } from '../../gates/circuit/circuit.js';
import { type Given, operate, type Words } from '../../gates/circuit/operate.js';
import type { Fault, Sites } from '../../gates/faults/sites.js';
import { isEdgeTriggered } from '../../gates/netlist/flip-flops.js';
import type { Algebra } from '../../gates/netlist/logic.js';
import { modelOf } from '../../gates/faults/models.js';

export interface PathStep {
  readonly site: string;
  /** The type of its cell, or `input` or `output` at a port. */
  readonly type: string;
  readonly isFlipFlop: boolean;
  readonly source: string;
  /** Its value without the fault. With the fault it has the other. */
  readonly faultFree: number;
  readonly faulty: number;
}

interface Trail {
  readonly site: number;
  readonly faultFree: boolean;
  readonly length: number;
  readonly before?: Trail;
}

/** It has a trail just when its two values differ. */
interface Traced {
  readonly faultFree: boolean;
  readonly faulty: boolean;
  readonly trail?: Trail;
}

function junction(apply: (x: boolean, y: boolean) => boolean): (x: Traced, y: Traced) => Traced {
  return (x, y) => {
    const faultFree = apply(x.faultFree, y.faultFree);
    const faulty = apply(x.faulty, y.faulty);
    const shorter = (x.trail?.length ?? Infinity) <= (y.trail?.length ?? Infinity) ? x : y;
    return { faultFree, faulty, trail: faultFree === faulty ? undefined : shorter.trail };
  };
}

const TRACED: Algebra<Traced> = {
  constant: (value) => ({ faultFree: value, faulty: value }),
  not: ({ faultFree, faulty, trail }) => ({ faultFree: !faultFree, faulty: !faulty, trail }),
  and: junction((x, y) => x && y),
  or: junction((x, y) => x || y),
  xor: junction((x, y) => x !== y),
};

/** The fault's site, the cell outputs on the way, and the output bit. Empty if that bit is right. */
export function sensitizedPath(
  circuit: Circuit,
  sites: Sites,
  fault: Fault,
  given: Given<bigint>,
  output: number,
): PathStep[] {
  const traced = (words: Words<bigint>): Words<Traced> =>
    words.map((lane) => lane.map((word) => word.map((plane) => TRACED.constant(plane !== 0n))));
  const injection = modelOf(fault).inject(fault, TRACED);
  /** The fault changes the faulty value alone, and starts a trail. */
  const injected = (site: number, value: Traced, changed: Traced): Traced => {
    if (changed === value) return value;
    const [faultFree, faulty] = [value.faultFree, changed.faulty];
    return { faultFree, faulty, trail: faultFree === faulty ? undefined : { site, faultFree, length: 1 } };
  };
  const strike = (site: number, cycle: number, value: Traced): Traced =>
    injected(site, value, injection.strike?.(site, cycle, value) ?? value);
  const pass = (site: number, value: Traced): Traced => {
    const forced = injected(site, value, injection.pass?.(site, value) ?? value);
    if (forced !== value) return forced;
    const { faultFree, trail } = value;
    if (!trail || (site < sites.firstOutput && !sites.drives(site))) return value;
    // A flip's trail begins at this very site.
    if (trail.site === site && !trail.before) return { ...value, trail: { ...trail, faultFree } };
    return { ...value, trail: { site, faultFree, length: trail.length + 1, before: trail } };
  };
  const outputs = operate(
    circuit,
    { operands: traced(given.operands), earlier: given.earlier && traced(given.earlier) },
    TRACED,
    { pass, strike },
  );
  const steps: PathStep[] = [];
  for (let { trail } = outputs[output]; trail; trail = trail.before) steps.push(stepAt(sites, trail));
  return steps.reverse();
}

function stepAt(sites: Sites, { site, faultFree }: Trail): PathStep {
  const cell = sites.cell(site);
  return {
    site: sites.name(site),
    type: cell?.type.name ?? (sites.drives(site) ? 'input' : 'output'),
    isFlipFlop: cell !== undefined && isEdgeTriggered(cell.type),
    source: cell?.source ?? '',
    faultFree: Number(faultFree),
    faulty: Number(!faultFree),
  };
}
