// The analyst's side file. It is only ever read.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fieldText } from '../../../base/io/csv.js';
import { InputError, printable, quote } from '../../../base/errors.js';
import { decodeText, type HashedFile, readBytes, sha256 } from '../../../base/io/files.js';
import { REMARKS_FILE } from '../../../campaign/safety/remarks-file.js';

const KEYS = ['circuit', 'workload', 'hardening', 'block', 'severity'] as const;
const SEPARATORS = [',', ';', '\t', '|'];
const SYNONYMS = new Map([
  ['remarks', 'remark'],
  ['blocks', 'block'],
  ['circuits', 'circuit'],
  ['workloads', 'workload'],
  ['severity class', 'severity'],
]);

type Key = (typeof KEYS)[number];
type RowName = Readonly<Record<Key, string>>;

interface Remark {
  readonly line: number;
  /** Only the cells that are filled: an empty one matches any row. */
  readonly about: readonly (readonly [Key, string])[];
  readonly text: string;
}

class Remarks {
  private readonly unmatched: Set<Remark>;

  constructor(
    private readonly remarks: readonly Remark[] = [],
    readonly source?: HashedFile,
    private readonly doubts: readonly string[] = [],
  ) {
    this.unmatched = new Set(remarks);
  }

  on(row: RowName): string {
    const matching = this.remarks.filter(({ about }) =>
      about.every(([key, value]) => row[key] === (key === 'severity' ? plain(value) : value)),
    );
    for (const remark of matching) this.unmatched.delete(remark);
    return [...new Set(matching.map(({ text }) => text))].join('\n');
  }

  warnings(): string[] {
    const unmatched = [...this.unmatched].map(({ line, about, text }) => {
      const wanted = about.map(([key, value]) => `${key} ${quote(value)}`).join(', ');
      return `${printable(this.source?.file ?? '')}:${line}: no row has ${wanted}, so the remark ${quote(text)} is not shown. It stays in the file.`;
    });
    return [...this.doubts, ...unmatched];
  }
}

export async function readRemarks(folder: string, given: string | undefined): Promise<Remarks> {
  const file = given ?? join(folder, REMARKS_FILE);
  if (given === undefined && !existsSync(file)) return new Remarks();
  const bytes = readBytes(file);
  const source = { file, sha256: sha256(bytes) };
  const lines = decodeText(bytes).split('\n');
  if (lines.every((line) => line.trim() === '')) return new Remarks([], source);

  const { start, separator, columns } = headerIn(lines, file);
  const remarkAt = columns.indexOf('remark');
  const remarks: Remark[] = [];
  const doubts: string[] = [];
  for (const { line, cells } of await rowsOf(lines, start, separator, file)) {
    const place = `${printable(file)}:${line}`;
    if (cells.every((cell) => cell.trim() === '') || plain(cells[remarkAt] ?? '') === 'remark') continue;
    // A remark in the last column may have been typed without quotes.
    const isLast = remarkAt === columns.length - 1;
    const parts = cells.slice(remarkAt, isLast ? undefined : remarkAt + 1);
    while (parts.at(-1)?.trim() === '') parts.pop();
    if (!isLast && cells.slice(columns.length).some((cell) => cell.trim() !== ''))
      throw new InputError(`${place} has more cells than the header. Put the remark in double quotes.`);
    if (cells.length <= remarkAt) doubts.push(`${place} ends before the column "remark", and is skipped.`);
    const text = fieldText(parts.join(separator).trim());
    const about = KEYS.map((key) => [key, fieldText(cells[columns.indexOf(key)]?.trim() ?? '')] as const);
    if (text !== '') remarks.push({ line, about: about.filter(([, value]) => value !== ''), text });
  }
  return new Remarks(remarks, source, doubts);
}

function plain(name: string): string {
  return name
    .replace(/[\s_"#\p{Cf}-]+/gu, ' ')
    .trim()
    .toLowerCase();
}

/** Titles may stand above it. */
function headerIn(
  lines: readonly string[],
  file: string,
): { start: number; separator: string; columns: string[] } {
  for (const [at, line] of lines.entries()) {
    for (const separator of SEPARATORS) {
      const columns = line.split(separator).map((cell) => SYNONYMS.get(plain(cell)) ?? plain(cell));
      if (!columns.includes('remark') || !columns.includes('block')) continue;
      while (columns.at(-1) === '') columns.pop();
      const twice = [...KEYS, 'remark'].find((name) => columns.indexOf(name) !== columns.lastIndexOf(name));
      if (twice) throw new InputError(`${printable(file)}:${at + 1} has two columns "${twice}". Remove one.`);
      return { start: at + 1, separator, columns };
    }
  }
  throw new InputError(
    `${printable(file)} has no header with the columns "block" and "remark". Save it as CSV that starts with the line block,severity,remark.`,
  );
}

async function rowsOf(
  lines: readonly string[],
  start: number,
  delimiter: string,
  file: string,
): Promise<{ line: number; cells: string[] }[]> {
  const { parseString } = await import('fast-csv');
  const rows = [];
  let line = start + 1;
  try {
    for await (const row of parseString(lines.slice(start).join('\n'), { delimiter })) {
      const cells = row as string[];
      rows.push({ line, cells });
      line += cells.join().split('\n').length;
    }
  } catch (error) {
    const near = /at '(.*)'$/s.exec((error as Error).message)?.[1] ?? '';
    throw new InputError(
      `${printable(file)} has a stray double quote near ${quote(near)}. Put the whole remark in double quotes, and double those inside it.`,
    );
  }
  return rows;
}
