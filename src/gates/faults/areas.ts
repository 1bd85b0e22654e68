// How often each fault comes: a cell fails in proportion to its area, and its faults are equally likely.
import type { FaultList } from './list.js';
import { type Fault, siteOf, type Sites } from './sites.js';
import { sum } from '../../base/lists.js';

export interface FaultAreas {
  /** For each class, the area of its members. */
  readonly classes: Float64Array;
  /** That of all the circuit's faults, and their number. */
  readonly whole: { readonly area: number; readonly faults: number };
  /** The most that one fault has. */
  readonly largest: number;
}

/** The area of one fault at each site. `universe` has all the circuit's faults; those of ports have none. */
export function siteAreas(sites: Sites, universe: readonly Fault[]): Float64Array {
  const { cellIndex, netlist } = sites;
  const faultsIn = new Int32Array(netlist.cells.length);
  const areas = new Float64Array(sites.count);
  for (const fault of universe) if (cellIndex[siteOf(fault)] >= 0) faultsIn[cellIndex[siteOf(fault)]]++;
  for (const fault of universe) {
    const cell = cellIndex[siteOf(fault)];
    if (cell >= 0) areas[siteOf(fault)] = netlist.cells[cell].type.area / faultsIn[cell];
  }
  return areas;
}

export function faultAreas(
  { sites, members, classOf, listedAs }: Pick<FaultList, 'sites' | 'members' | 'classOf' | 'listedAs'>,
  classCount: number,
  universe: readonly Fault[],
): FaultAreas {
  const areas = siteAreas(sites, universe);
  const classes = new Float64Array(classCount);
  // A user's list may name one fault twice, as a pin and as a wire.
  const seen = listedAs && new Set<Fault>();
  for (let at = 0; at < members.length; at++) {
    if (!seen?.has(members[at])) classes[classOf[at]] += areas[siteOf(members[at])];
    seen?.add(members[at]);
  }
  return {
    classes,
    whole: { area: sum(universe.map((fault) => areas[siteOf(fault)])), faults: universe.length },
    largest: areas.reduce((largest, area) => Math.max(largest, area), 0),
  };
}
