import { InputError, printable, quote } from '../../base/errors.js';
import type { ListedFault } from '../faults/listed.js';
import { fieldText } from '../../base/io/csv.js';
import { isMtfi, parseMtfi } from './mtfi.js';

/** TetraMAX's `sa0  DS  path/pin` or Tessent's `0  DS  /path/pin`, where the class may be left out, and more may follow. */
const LINE =
  /^(?:sa)?([01])\s+(?:(?:--|[a-z]{2}(?:\.[\w.]+)?)\s+)?(?:"([^"]+)"|((?:\\\S* (?=\S*\/|\[)|\S)+))(?:\s+(?:[(#]|\/\/).*)?$/i;
const COMMENT = /^(#|\/\/|$)/;
const SITE_COLUMNS = ['site', 'fault_site'];
const STUCK_COLUMNS = ['stuck', 'stuck_at'];

/** Reads a list of TetraMAX or Tessent, or CSV with the columns `site` and `stuck`: our faults files, or finjenv's statistics. */
export async function parseFaultList(text: string, file: string): Promise<ListedFault[]> {
  const lines = text.split('\n');
  const header = lines.findIndex((line) => /(^|[,;\t|])\s*"?(fault[_ ])?site"?\s*([,;\t|]|$)/i.test(line));
  const faults = isMtfi(text)
    ? parseMtfi(text, file)
    : header < 0
      ? parseLines(lines, file)
      : await parseCsv(lines, header, file);
  if (faults.length === 0) throw new InputError(`${file}: it lists no fault.`);
  return faults;
}

function parseLines(lines: readonly string[], file: string): ListedFault[] {
  return lines.flatMap((whole, index) => {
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

async function parseCsv(lines: readonly string[], header: number, file: string): Promise<ListedFault[]> {
  const { parseString } = await import('fast-csv');
  const delimiter = /[,;\t|]/.exec(lines[header])?.[0] ?? ',';
  const rows: string[][] = [];
  try {
    const body = lines.slice(header).map((line) => (COMMENT.test(line.trim()) ? '' : line));
    for await (const row of parseString(body.join('\n'), { delimiter, trim: true }))
      rows.push(row as string[]);
  } catch (error) {
    throw new InputError(`${file}: this is not valid CSV: ${quote((error as Error).message)}.`);
  }
  const titles = rows[0].map((title) => title.toLowerCase().replace(' ', '_'));
  const [siteAt, stuckAt] = [SITE_COLUMNS, STUCK_COLUMNS].map((names) =>
    titles.findIndex((title) => names.includes(title)),
  );
  if (siteAt < 0 || stuckAt < 0)
    throw new InputError(`${file}:${header + 1}: it needs the columns site and stuck.`);

  return rows.flatMap((row, index) => {
    if (index === 0 || row.every((cell) => cell === '') || row.join() === rows[0].join()) return [];
    const place = `${file}:${header + index + 1}`;
    const stuck = /^(?:sa|\+)?([01])(?:[.,]0+)?(?:e\+?0+)?$/i.exec(row[stuckAt] ?? '');
    if (!stuck)
      throw new InputError(`${place}: stuck must be 0 or 1, not "${printable(row[stuckAt] ?? '')}".`);
    return { site: fieldText(row[siteAt] ?? ''), stuck: Number(stuck[1]), place };
  });
}
