import type { FaultList } from '../faults/list.js';
import { columnsCsv, textColumn } from '../table/csv.js';
import { nameColumns } from './names.js';

/** Every fault, with the one that stands for its class. */
export function classesCsv({ sites, faults, members, classOf, listedAs }: FaultList): Iterable<Uint8Array> {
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
