// The faults that `--fault` picks.
import type { PreparedCircuit } from '../../campaign/jobs/prepare.js';
import type { Subset } from '../../campaign/jobs/sample.js';
import { InputError, printable } from '../../base/errors.js';
import { type FaultName, noSuchSite, siteNamed } from '../../gates/faults/names.js';
import { siteOf, stuckOf } from '../../gates/faults/sites.js';
import { faultNamed } from '../../gates/faults/models.js';

/** The circuit's faults must not be collapsed, so that each keeps the name it was asked for by. */
export function namedFaults({ name, faults: list }: PreparedCircuit, names: readonly FaultName[]): Subset {
  const { sites, faults, listedAs } = list;
  const siteNames = faults.map((fault, at) => listedAs?.[at] ?? sites.name(siteOf(fault)));
  const positions = names.map(({ site, stuck }) => {
    if (typeof stuck === 'string')
      throw new InputError(`--fault takes stuck-at faults, not flips. Write "${printable(site)}:0" or ":1".`);
    const index = siteNamed(sites, site);
    const position = faults.findIndex(
      (fault, at) =>
        fault === faultNamed(index, stuck) || (siteNames[at] === site && stuckOf(fault) === stuck),
    );
    if (position >= 0) return position;
    if (index >= 0)
      throw new InputError(
        `--faults, --only or --exclude leaves out "${printable(site)}:${stuck}". Keep it, or drop its --fault.`,
      );
    throw noSuchSite(site, name, siteNames);
  });
  return { kind: 'chosen', positions };
}
