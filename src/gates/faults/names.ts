// Faults as users and result files name them.
import { InputError, printable, quote } from '../../base/errors.js';
import { nearestNames } from '../../base/nearest.js';
import { parseStuck, type Sites, type Stuck } from './sites.js';

export interface FaultName {
  readonly site: string;
  readonly stuck: Stuck;
}

export const faultText = ({ site, stuck }: FaultName): string => `${site}:${stuck}`;

/** Only the last colon separates, since a site may have its own. */
export function parseFault(text: string): FaultName {
  const match = /^(.+):(?:(?:sa)?([01])|(flip(?:@[1-9]\d*)?))$/is.exec(text);
  if (match) return { site: match[1], stuck: parseStuck(match[2] ?? match[3].toLowerCase()) };
  throw new InputError(
    `${quote(text)} names no fault. Write a site, a colon and the stuck value 0 or 1, as in "p[15]:1"; or for a flip, as in "g7/Y:flip".`,
  );
}

/** Negative if there is no such site. */
export function siteNamed(sites: Sites, name: string): number {
  return sites.nets.findIndex((_, site) => sites.name(site) === name);
}

export function noSuchSite(site: string, circuit: string, known: Iterable<string>): InputError {
  const nearest = nearestNames(site, known).map((name) => `\n  ${printable(name)}`);
  return new InputError(
    `There is no site "${printable(site)}" in ${printable(circuit)}. The nearest are:${nearest.join('')}`,
  );
}
