import { InputError, printable, quote } from '../../base/errors.js';
import { FIRST_NET } from '../netlist/netlist.js';
import { type FaultList, uncollapsed } from './list.js';
import { faultAt, type Sites } from './sites.js';

export interface ListedFault {
  readonly site: string;
  readonly stuck: number;
  /** `file:line` */
  readonly place: string;
}

/** The net of a module's port or wire, by its path. */
export type NetFinder = (path: string) => number | undefined;

/** Finds each site: a cell's pin, a top-level port, or a module's port, which means the driver of its net. */
export function resolveListed(entries: readonly ListedFault[], sites: Sites, findNet?: NetFinder): FaultList {
  // Other tools escape odd names, and may start a path at the root or at the top module.
  const spellings = entries.map(({ site }) => {
    const plain = site.replace(/(^|\/)\\(\S*) ?/g, '$1$2').replace(/^\//, '');
    const top = `${sites.netlist.name}/`;
    return [site, plain, plain.startsWith(top) ? plain.slice(top.length) : plain];
  });
  const found = new Map<string, number | undefined>(spellings.flat().map((name) => [name, undefined]));
  for (let site = 0; site < sites.count; site++) {
    const name = sites.name(site);
    if (found.has(name)) found.set(name, site);
  }

  const drivers = sites.drivers();
  const faults = entries.map(({ site, stuck, place }, at) => {
    const known = spellings[at].map((name) => found.get(name)).find((index) => index !== undefined);
    if (known !== undefined) return faultAt(known, stuck);
    const net = spellings[at].map((name) => findNet?.(name)).find((index) => index !== undefined);
    if (net !== undefined && net >= FIRST_NET && drivers[net] >= 0) return faultAt(drivers[net], stuck);
    const top = printable(sites.netlist.name);
    throw new InputError(
      net === undefined
        ? `${place}: ${top} has no site "${printable(site)}". Sites look like ${quote(sites.name(sites.count >> 1))}; is the list from another netlist?`
        : `${place}: no cell or input drives "${printable(site)}". List the pins that read it instead.`,
    );
  });
  return { ...uncollapsed(sites, faults), listedAs: entries.map(({ site }) => site) };
}
