// All that depends on the kind of fault. A new model is a name in `FAULT_MODELS`, and an entry here.
import type { Algebra } from '../netlist/logic.js';
import type { FaultHooks } from '../circuit/operate.js';
import {
  type FaultModelName,
  Sites,
  type Fault,
  type Stuck,
  isFlip,
  stuckOf,
  faultAt,
  siteOf,
  cycleOf,
  flipAt,
} from './sites.js';
import type { PinFaults, FaultList } from './list.js';
import { collapse } from './collapse.js';
import { flipUniverse, collapseFlips } from './flips.js';

export interface FaultModel {
  readonly name: FaultModelName;
  /** One fault, at the start of a sentence; and several, within one. */
  readonly title: string;
  readonly plural: string;
  /** What one fault is, for a glossary. */
  readonly meaning: string;
  /** What an FMECA of such faults covers, in sentences. */
  readonly coverage: string;
  /** It is there in every operation. Only such faults can be proven safe, be latent, or be found by a self-test. */
  readonly isPermanent: boolean;
  /** All faults of a circuit. `cyclesAt` gives the cycles in which a site can hold the operation. */
  universe(sites: Sites, cyclesAt: (site: number) => readonly number[]): Fault[];
  /** Joins the equivalent faults of a universe. */
  collapse(sites: Sites, universe: readonly Fault[], pinFaults: PinFaults): FaultList;
  /** Whether a fault, or what the column `stuck` holds, is of this model. */
  has(fault: Fault): boolean;
  hasLabel(stuck: Stuck): boolean;
  label(fault: Fault): Stuck;
  labelled(site: number, stuck: Stuck): Fault;
  /** As in "p[3] is stuck at 1". */
  behaviour(stuck: Stuck): string;
  inject<Value>(fault: Fault, algebra: Algebra<Value>): FaultHooks<Value>;
  /** The same fault in a lone cycle with the number 0, and the one cycle in which it acts, if not in all. */
  inOneCycle(fault: Fault): { readonly fault: Fault; readonly cycle?: number };
}

const DEFINITIONS: { readonly [Name in FaultModelName]: FaultModel & { name: Name } } = {
  'stuck-at': {
    name: 'stuck-at',
    title: 'Stuck-at fault',
    plural: 'stuck-at faults',
    meaning:
      'One site, which is a cell’s pin or a port’s bit, stuck at 0 or at 1 for good. There is one at a time.',
    coverage:
      'Faults are permanent stuck-at faults, one at a time. Transient, bridging, delay and common-cause faults are not covered.',
    isPermanent: true,
    universe: (sites) => sites.universe(),
    collapse: (sites, _, pinFaults) => collapse(sites, pinFaults),
    has: (fault) => !isFlip(fault),
    hasLabel: (stuck) => typeof stuck === 'number',
    label: stuckOf,
    labelled: (site, stuck) => faultAt(site, Number(stuck)),
    behaviour: (stuck) => `stuck at ${stuck}`,
    inject: (fault, algebra) => ({
      pass: (site, value) => (site === siteOf(fault) ? algebra.constant(stuckOf(fault) === 1) : value),
    }),
    inOneCycle: (fault) => ({ fault }),
  },
  flip: {
    name: 'flip',
    title: 'Transient flip',
    plural: 'flips',
    meaning:
      'A gate output inverted for one operation, or in a clocked circuit for one cycle (flip@CYCLE); or a flip-flop’s stored bit inverted as a cycle begins. Every figure is about the operations that it strikes.',
    coverage:
      'Faults are transient flips of a gate output or flip-flop, one at a time, and the failure rate is that of such flips. Each is wide enough to be latched, and leaves nothing behind for the next operation. Permanent, multiple and common-cause faults are not covered.',
    isPermanent: false,
    universe: flipUniverse,
    collapse: collapseFlips,
    has: isFlip,
    hasLabel: (stuck) => String(stuck).startsWith('flip'),
    label: (flip) => (cycleOf(flip) === 0 ? 'flip' : `flip@${cycleOf(flip)}`),
    labelled: (site, stuck) => flipAt(site, Number(String(stuck).split('@')[1] ?? 0)),
    behaviour: (stuck) =>
      stuck === 'flip' ? 'inverted for one operation' : String(stuck).replace('flip@', 'inverted in cycle '),
    inject: (flip, algebra) => ({
      strike: (site, cycle, value) => (flipAt(site, cycle) === flip ? algebra.not(value) : value),
    }),
    inOneCycle: (flip) => ({ fault: flipAt(siteOf(flip), 0), cycle: cycleOf(flip) }),
  },
};

const ALL = Object.values<FaultModel>(DEFINITIONS);

/** A summary names its model only if that is not the default. */
export const modelNamed = (name: FaultModelName = 'stuck-at'): FaultModel => DEFINITIONS[name];

export const modelOf = (fault: Fault): FaultModel => ALL.find((model) => model.has(fault)) as FaultModel;

export const modelLabelled = (stuck: Stuck): FaultModel =>
  ALL.find((model) => model.hasLabel(stuck)) as FaultModel;

export const stuckName = (fault: Fault): Stuck => modelOf(fault).label(fault);

export const faultNamed = (site: number, stuck: Stuck): Fault => modelLabelled(stuck).labelled(site, stuck);
