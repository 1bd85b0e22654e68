import { FIRST_NET } from '../netlist/netlist.js';
import { type Fault, faultAt, siteOf, type Sites, stuckOf } from './sites.js';

/** What a fault on an input pin changes: that pin alone, or its whole net. */
export const PIN_FAULTS = ['pin', 'net'] as const;
export type PinFaults = (typeof PIN_FAULTS)[number];

/** The faults of a campaign, in classes of equivalent ones. */
export interface FaultList {
  readonly sites: Sites;
  /** One representative for each class: the faults that are simulated. */
  readonly faults: readonly Fault[];
  readonly classSizes: readonly number[];
  /** Every fault, and beside it the position of its class in `faults`. */
  readonly members: readonly Fault[];
  readonly classOf: readonly number[];
  /** If the user listed the faults: the site of each, as written there. Each is then a class of its own. */
  readonly listedAs?: readonly string[];
}

/** The site that a class is named after. */
export const classSite = ({ sites, faults, listedAs }: FaultList, at: number): string =>
  listedAs?.[at] ?? sites.name(siteOf(faults[at]));

export interface FaultCounts {
  readonly total: number;
  /** One for each class. */
  readonly simulated: number;
}

export function inClasses(
  sites: Sites,
  faults: readonly Fault[],
  members: readonly Fault[],
  classOf: readonly number[],
): FaultList {
  const classSizes = new Array<number>(faults.length).fill(0);
  classOf.forEach((at) => classSizes[at]++);
  return { sites, faults, classSizes, members, classOf };
}

/** Each fault as a class of its own. */
export function uncollapsed(sites: Sites, faults: readonly Fault[] = sites.universe()): FaultList {
  return inClasses(
    sites,
    faults,
    faults,
    faults.map((_, at) => at),
  );
}

/** The faults to inject for the representatives. A net is forced at its driver; a constant is no net, and has none. */
export function injectedFaults({ sites, faults }: FaultList, pinFaults: PinFaults): readonly Fault[] {
  if (pinFaults === 'pin') return faults;
  const drivers = sites.drivers();
  return faults.map((fault) => {
    const net = sites.nets[siteOf(fault)];
    return net < FIRST_NET ? fault : faultAt(drivers[net], stuckOf(fault));
  });
}
