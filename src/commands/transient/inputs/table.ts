// A table with named columns, as people and spreadsheets save it.
import { fieldText } from '../../../base/io/csv.js';
import { InputError, printable, quote } from '../../../base/errors.js';
import {
  commentIn,
  isEmptyRow,
  SEPARATORS,
  Splitter,
  withoutEmptyEnd,
} from '../../../gates/workload/csv/split.js';

export interface Row {
  readonly cells: readonly string[];
  readonly separator: string;
  readonly line: number;
  /** File and line, for messages. */
  readonly place: string;
}

/** Yields the header, then the rows. What stands above the header, such as a title, is skipped; `wanted` describes it. */
export async function* tableRows(
  text: string,
  file: string,
  isHeader: (cells: readonly string[]) => boolean,
  wanted: string,
): AsyncGenerator<Row> {
  const splitter = new Splitter();
  let table: { separator: string; header: readonly string[] } | undefined;
  for (const [at, whole] of text.split('\n').entries()) {
    const line = whole.replace(/^\ufeff/, '').replace('\x1a', '');
    if (isEmptyRow(line) || commentIn(line) !== undefined) continue;
    const place = `${printable(file)}, line ${at + 1}`;
    const cellsBy = async (separator: string): Promise<string[] | undefined> => {
      const split = await splitter.split(line, separator);
      return typeof split === 'string' ? undefined : withoutEmptyEnd(split.map(fieldText));
    };
    if (!table) {
      for (const separator of SEPARATORS.filter((one) => line.includes(one) || one === ',')) {
        const header = await cellsBy(separator);
        if (!table && header && isHeader(header)) table = { separator, header };
      }
      if (!table) continue;
      const twice = table.header.find((title, column, all) => title && all.indexOf(title) < column);
      if (twice) throw new InputError(`${place}: two columns are called ${quote(twice)}. Keep one.`);
      yield { cells: table.header, separator: table.separator, line: at + 1, place };
      continue;
    }
    const cells = await cellsBy(table.separator);
    if (!cells) throw new InputError(`${place}: a quotation mark is out of place.`);
    if (cells.length > table.header.length) {
      throw new InputError(
        `${place}: it has ${cells.length} values, but the header has ${table.header.length}. Write decimals with a point, or in quotes.`,
      );
    }
    if (cells.join() !== table.header.join())
      yield { cells, separator: table.separator, line: at + 1, place };
  }
  if (!table) throw new InputError(`${printable(file)} needs a header ${wanted}.`);
}
