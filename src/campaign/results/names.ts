import { type Fault, siteOf, type Sites } from '../../gates/faults/sites.js';
import { blockOf } from '../../gates/netlist/figures.js';
import { type CsvColumn, textColumn, textField } from '../../base/io/csv.js';
import { modelOf } from '../../gates/faults/models.js';

/** By site, and by cell after an entry for the ports. */
type Names = Readonly<Record<'sites' | 'blocks' | 'sources', readonly string[]>>;

/** All files of a circuit print the same. */
const known = new WeakMap<Sites, Names>();

/** The columns that say where faults sit. They are all of one model. */
export function nameColumns(
  sites: Sites,
  faults: readonly Fault[],
): Record<'site' | 'stuck' | 'block' | 'source', CsvColumn> {
  const texts = known.get(sites) ?? textsOf(sites);
  known.set(sites, texts);
  const [places, cells] = [0, 1].map(() => new Int32Array(faults.length));
  for (let row = 0; row < faults.length; row++) {
    places[row] = siteOf(faults[row]);
    cells[row] = 1 + sites.cellIndex[places[row]];
  }
  const { label } = modelOf(faults[0]);
  return {
    site: { values: places, texts: texts.sites },
    stuck: textColumn(
      faults.map((fault) => String(label(fault))),
      'numbers',
    ),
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
