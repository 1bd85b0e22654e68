// Our own CSV files. They are printed by hand: fast-csv takes as long over a faults file as the kernel over its faults, and guards no formulas.
import { csvParseRows } from 'd3-dsv';
import { quote } from '../errors.js';

/** Longer strings would each take fresh pages of memory. */
const CHUNK_LENGTH = 1 << 16;
const FORMULA = /^[\s=+\-@']/;
const NEEDS_QUOTES = /[",;\t\r\n]/;

/** A field that a spreadsheet shows as it is. An apostrophe stops a formula, and so needs one itself. */
export function textField(text: string): string {
  const inert = FORMULA.test(text) ? `'${text}` : text;
  return NEEDS_QUOTES.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** The text of a field that was read from such a file. */
export function fieldText(field: string): string {
  return field.replace(/^'/, '');
}

function* csvChunks(
  columns: readonly string[],
  rows: number,
  lineAt: (row: number) => string,
): Generator<string> {
  yield `${columns.join()}\n`;
  // The loop stands apart, since V8 is slow to optimize one inside a generator.
  let row = 0;
  const nextChunk = (): string => {
    const lines: string[] = [];
    for (let length = 0; length < CHUNK_LENGTH && row < rows; row++) {
      const line = lineAt(row);
      lines.push(line);
      length += line.length + 1;
    }
    lines.push('');
    return lines.join('\n');
  };
  while (row < rows) yield nextChunk();
}

export type Field = string | number | bigint | null | undefined;

/** For a table small enough to list its fields. Text stays text, and null is an empty field. */
export function csvTable<Row>(
  columns: readonly string[],
  rows: readonly Row[],
  fieldsOf: (row: Row, at: number) => readonly Field[],
): Iterable<string> {
  return csvChunks(columns, rows.length, (at) =>
    fieldsOf(rows[at], at)
      .map((field) => (typeof field === 'string' ? textField(field) : field))
      .join(),
  );
}

/** Finite numbers, or positions among `texts`, which are printed as they are. NaN is an empty field. */
export interface CsvColumn {
  readonly values: Float64Array | Int32Array;
  readonly texts?: readonly string[];
}

/** A text for each row. Each stays text in a spreadsheet, unless they are declared to be numbers. */
export function textColumn(texts: readonly string[], kind?: 'numbers'): CsvColumn {
  const values = new Int32Array(texts.length).map((_, row) => row);
  return { values, texts: kind === 'numbers' ? texts : texts.map(textField) };
}

/** For a large table, given as its columns by name. */
export function columnsCsv(named: Readonly<Record<string, CsvColumn>>): Generator<string> {
  const columns = Object.values(named);
  return csvChunks(Object.keys(named), columns[0].values.length, (row) => {
    let line = fieldAt(columns[0], row);
    for (let at = 1; at < columns.length; at++) line += `,${fieldAt(columns[at], row)}`;
    return line;
  });
}

function fieldAt({ values, texts }: CsvColumn, row: number): string {
  const value = values[row];
  if (Number.isNaN(value)) return '';
  return texts ? texts[value] : String(value);
}

export function textOf(chunks: Iterable<string>): string {
  return [...chunks].join('');
}

/** The rows of a file that we wrote, by column name. Each is converted at once, since there can be millions. */
export function csvRows<Row = Record<string, string>>(
  text: string,
  convert = (row: Record<string, string>) => row as Row,
): Row[] {
  let columns: readonly string[] | undefined;
  const rows: Row[] = [];
  csvParseRows(text, (fields, number) => {
    if (!columns) columns = fields;
    else if (fields.length === columns.length) rows.push(convert(recordOf(columns, fields)));
    else if (fields.join() !== '')
      throw new Error(`row ${number} has ${fields.length} fields, not ${columns.length}`);
    return null;
  });
  return rows;
}

/** Refuses a field that holds no finite number, or one that does not fit. */
export function numberIn(
  row: Readonly<Record<string, string>>,
  column: string,
  fits: (value: number) => boolean = Number.isFinite,
): number {
  if (row[column] && fits(Number(row[column]))) return Number(row[column]);
  throw new Error(`${column}${row.site ? ` of ${row.site}` : ''} cannot be ${quote(row[column] ?? '')}`);
}

function recordOf(columns: readonly string[], fields: readonly string[]): Record<string, string> {
  const row: Record<string, string> = {};
  for (let at = 0; at < columns.length; at++) row[columns[at]] = fields[at];
  return row;
}
