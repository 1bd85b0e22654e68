// All that depends on the kind of fault. A new model is a name in `FAULT_MODELS`, and an entry here.
import type { Algebra } from '../netlist/logic.js';
import type { Pass, Strike } from '../circuit/operate.js';
import {
  type FaultModel,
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

/** What a simulator puts into `operate`, to show one fault. */
export interface Injection<Value> {
  readonly pass: Pass<Value>;
  readonly strike?: Strike<Value>;
}

export interface FaultModelDefinition {
  readonly name: FaultModel;
  /** One fault, at the start of a sentence; and several, within one. */
  readonly title: string;
  readonly plural: string;
  /** What one fault is, for a glossary. */
  readonly meaning: string;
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
  inject<Value>(fault: Fault, algebra: Algebra<Value>): Injection<Value>;
}

const DEFINITIONS: { readonly [Name in FaultModel]: FaultModelDefinition & { name: Name } } = {
  'stuck-at': {
    name: 'stuck-at',
    title: 'Stuck-at fault',
    plural: 'stuck-at faults',
    meaning:
      'One site, which is a cell’s pin or a port’s bit, stuck at 0 or at 1 for good. There is one at a time.',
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
  },
  flip: {
    name: 'flip',
    title: 'Transient flip',
    plural: 'flips',
    meaning:
      'A gate output inverted for one operation, or in a clocked circuit for one cycle (flip@CYCLE); or a flip-flop’s stored bit inverted as a cycle begins. Every figure is about the operations that it strikes.',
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
      pass: (_, value) => value,
      strike: (site, cycle, value) => (flipAt(site, cycle) === flip ? algebra.not(value) : value),
    }),
  },
};

const ALL = Object.values<FaultModelDefinition>(DEFINITIONS);

/** A summary names its model only if that is not the default. */
export const modelNamed = (name: FaultModel = 'stuck-at'): FaultModelDefinition => DEFINITIONS[name];

export const modelOf = (fault: Fault): FaultModelDefinition =>
  ALL.find((model) => model.has(fault)) as FaultModelDefinition;

export const modelLabelled = (stuck: Stuck): FaultModelDefinition =>
  ALL.find((model) => model.hasLabel(stuck)) as FaultModelDefinition;

export const stuckName = (fault: Fault): Stuck => modelOf(fault).label(fault);

export const faultNamed = (site: number, stuck: Stuck): Fault => modelLabelled(stuck).labelled(site, stuck);
