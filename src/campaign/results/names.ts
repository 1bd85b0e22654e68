import { type Fault, isFlip, siteOf, type Sites, stuckName, stuckOf } from '../../gates/faults/sites.js';
import { blockOf } from '../../gates/netlist/figures.js';
import { type Column, textColumn, textField } from '../../base/io/csv.js';

/** By site, and by cell after an entry for the ports. */
type Names = Readonly<Record<'sites' | 'blocks' | 'sources', readonly string[]>>;

/** All files of a circuit print the same. */
const known = new WeakMap<Sites, Names>();

/** The columns that say where faults sit. They are all flips, or none is. */
export function nameColumns(
  sites: Sites,
  faults: readonly Fault[],
): Record<'site' | 'stuck' | 'block' | 'source', Column> {
  const texts = known.get(sites) ?? textsOf(sites);
  known.set(sites, texts);
  const [places, cells, values] = [0, 1, 2].map(() => new Int32Array(faults.length));
  for (let row = 0; row < faults.length; row++) {
    places[row] = siteOf(faults[row]);
    cells[row] = 1 + sites.cellIndex[places[row]];
    values[row] = stuckOf(faults[row]);
  }
  return {
    site: { values: places, texts: texts.sites },
    stuck: isFlip(faults[0]) ? textColumn(faults.map((flip) => String(stuckName(flip)))) : { values },
    block: { values: cells, texts: texts.blocks },
    source: { values: cells, texts: texts.sources },
  };
}

function textsOf(sites: Sites): Names {
  const cells = [undefined, ...sites.netlist.cells];
  return {
    sites: Array.from({ length: sites.count }, (_, site) => textField(sites.name(site))),
    blocks: cells.map((cell) => textField(blockOf(cell))),
    sources: cells.map((cell) => textField(cell?.source ?? '')),
  };
}
