import { InputError, quote } from '../../base/errors.js';
import type { ListedFault } from '../faults/listed.js';
import { isMtfi, parseMtfi } from './mtfi.js';
import { checkDecoded } from '../../base/io/text.js';
import { Messages } from '../../base/io/messages.js';
import { type RowReader, readNamedTable } from '../../base/io/named-table.js';
import { DELIMITERS } from '../../base/io/split.js';

/** TetraMAX's `sa0  DS  path/pin` or Tessent's `0  DS  /path/pin`, where the class may be left out, and more may follow. */
const LINE =
  /^(?:sa)?([01])\s+(?:(?:--|[a-z]{2}(?:\.[\w.]+)?)\s+)?(?:"([^"]+)"|((?:\\\S* (?=\S*\/|\[)|\S)+))(?:\s+(?:[(#]|\/\/).*)?$/i;
const COMMENT = /^(#|\/\/|$)/;
const SITE_COLUMNS = ['site', 'fault_site'];
const STUCK_COLUMNS = ['stuck', 'stuck_at'];

/** Reads a list of TetraMAX or Tessent, or CSV with the columns `site` and `stuck`: our faults files, or finjenv's statistics. */
export async function parseFaultList(text: string, file: string): Promise<ListedFault[]> {
  const faults = isMtfi(text)
    ? parseMtfi(text, file)
    : ((await parseCsv(text, file)) ?? parseLines(text, file));
  for (const { site, place } of faults) checkDecoded(site, place);
  if (faults.length === 0) throw new InputError(`${file}: it lists no fault.`);
  return faults;
}

function parseLines(text: string, file: string): ListedFault[] {
  return text.split('\n').flatMap((whole, index) => {
    const line = whole.trim();
    if (COMMENT.test(line)) return [];
    const place = `${file}:${index + 1}`;
    const [, stuck, quoted, site = quoted] = LINE.exec(line) ?? [];
    if (site) return { site, stuck: Number(stuck), place };
    throw new InputError(
      `${place}: cannot read ${quote(line)}. Write stuck-at faults as "sa0 NC path/pin" or "0 DS /path/pin", or as CSV with the header site,stuck.`,
    );
  });
}

/** Undefined unless a line is the header of a table. */
async function parseCsv(text: string, file: string): Promise<ListedFault[] | undefined> {
  const messages = new Messages(file);
  const faults: ListedFault[] = [];
  const readerUnder = (cells: readonly string[]): RowReader | undefined => {
    const titles = cells.map((cell) => cell.toLowerCase().replace(' ', '_'));
    const [siteAt, stuckAt] = [SITE_COLUMNS, STUCK_COLUMNS].map((names) =>
      titles.findIndex((title) => names.includes(title)),
    );
    if (siteAt < 0) return undefined;
    if (stuckAt < 0) throw new InputError('The list needs the columns site and stuck.');
    return ({ cells }) => {
      const [site = '', value = ''] = [cells[siteAt], cells[stuckAt]];
      const stuck = /^(?:sa|\+)?([01])(?:[.,]0+)?(?:e\+?0+)?$/i.exec(value);
      if (!stuck) throw new InputError(`stuck must be 0 or 1, not ${quote(value)}.`);
      faults.push({ site, stuck: Number(stuck[1]), place: messages.place });
    };
  };
  const isTable = await readNamedTable([text], { readerUnder, separators: DELIMITERS }, messages);
  return isTable ? faults : undefined;
}
