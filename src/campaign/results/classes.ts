import type { Circuit } from '../../gates/circuit/circuit.js';
import { InputError, quote } from '../../base/errors.js';
import { type FaultAreas, faultAreas } from '../../gates/faults/areas.js';
import type { FaultList } from '../../gates/faults/list.js';
import type { FaultName } from '../../gates/faults/names.js';
import {
  type Fault,
  type FaultModelName,
  parseStuck,
  siteOf,
  Sites,
  type Stuck,
} from '../../gates/faults/sites.js';
import { universeOf } from '../../gates/sim/universe.js';
import { columnsCsv, fieldText, textColumn } from '../../base/io/csv.js';
import { nameColumns } from './names.js';
import { modelNamed, stuckName } from '../../gates/faults/models.js';

/** A fault, and the one that was simulated for it. */
export interface ClassMember extends FaultName {
  readonly block: string;
  readonly classSite: string;
  readonly classStuck: Stuck;
}

/** A circuit's faults, as a folder has them. */
export interface StoredClasses {
  readonly sites: Sites;
  /** The netlist gives these, not the run, which may have left some out. */
  readonly universe: readonly Fault[];
  /** For each of those, the row of its class in the circuit's faults files, if it has one. */
  readonly rows: readonly (number | undefined)[];
  readonly areas: FaultAreas;
}

/** Every fault, with the one that stands for its class. */
export function classesCsv({ sites, faults, members, classOf, listedAs }: FaultList): Iterable<string> {
  const { site, stuck, block } = nameColumns(sites, members);
  const chosen = nameColumns(
    sites,
    classOf.map((at) => faults[at]),
  );
  return columnsCsv({
    site,
    stuck,
    block,
    class_site: listedAs ? textColumn(listedAs) : chosen.site,
    class_stuck: chosen.stuck,
  });
}

export function memberFromRow(row: Readonly<Record<string, string>>): ClassMember {
  return {
    site: fieldText(row.site),
    stuck: parseStuck(row.stuck),
    block: fieldText(row.block),
    classSite: fieldText(row.class_site),
    classStuck: parseStuck(row.class_stuck),
  };
}

/** `classes` are the rows of a faults file. */
export function storedClasses(
  circuit: Circuit,
  model: FaultModelName | undefined,
  members: readonly ClassMember[],
  classes: readonly FaultName[],
): StoredClasses {
  const keyOf = (site: string, stuck: Stuck): string => `${site}:${stuck}`;
  const classRows = new Map(classes.map(({ site, stuck }, row) => [keyOf(site, stuck), row]));
  const memberRows = new Map<string, number>();
  for (const { site, stuck, classSite, classStuck } of members) {
    const key = keyOf(classSite, classStuck);
    const row = classRows.get(key);
    if (row === undefined)
      throw new InputError(`The class ${quote(key)} has no row in its faults file. Run the campaign again.`);
    memberRows.set(keyOf(site, stuck), row);
  }
  const sites = new Sites(circuit.netlist);
  const universe = universeOf(circuit, sites, modelNamed(model).name);
  const rows = universe.map((fault) => memberRows.get(keyOf(sites.name(siteOf(fault)), stuckName(fault))));
  const list = {
    sites,
    members: universe.filter((_, at) => rows[at] !== undefined),
    classOf: rows.filter((row) => row !== undefined),
  };
  return { sites, universe, rows, areas: faultAreas(list, classes.length, universe) };
}
