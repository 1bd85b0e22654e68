import type { CsvParserStream } from 'fast-csv';

/** Stands for any run of spaces and tabs. */
export const BLANKS = ' ';

/** Least ambiguous first: a comma or a space may also be part of a number. */
export const SEPARATORS: readonly string[] = ['\t', ';', '|', ',', BLANKS];

const SPREADSHEET_ERROR = /^\s*"?#((N\/A|NV|[A-Z/0]+[!?])"?[\s,;|]+|#{2,}"?[\t,;|])"?[-+#\d]/;

/** `open`: the line ends inside quotes. `malformed`: text follows a closing quote. */
export type Split = string[] | 'open' | 'malformed';

export function splitUnquoted(line: string, separator: string): string[] {
  return separator === BLANKS
    ? line.trim().split(/[ \t]+/)
    : line.split(separator).map((cell) => cell.trim());
}

/** Splits lines into trimmed cells. fast-csv is loaded only once a line has quotes. */
export class Splitter {
  private readonly parsers = new Map<string, CsvParserStream<string[], string[]>>();

  async split(line: string, separator: string): Promise<Split> {
    if (!line.includes('"')) return splitUnquoted(line, separator);
    const parser = this.parsers.get(separator) ?? (await this.createParser(separator));
    const text = separator === BLANKS ? line.trim().replace(/[ \t]+/g, ' ') : line;
    const error = await new Promise((resolve) => parser.write(`${text}\n`, resolve));
    const cells = error ? null : (parser.read() as string[] | null);
    if (cells) return cells.map((cell) => cell.trim());
    // This parser has failed, or is still waiting for the closing quote.
    this.parsers.delete(separator);
    return error ? 'malformed' : 'open';
  }

  private async createParser(delimiter: string): Promise<CsvParserStream<string[], string[]>> {
    const { parse } = await import('fast-csv');
    // `write` reports the same errors to its callback.
    const parser = parse<string[], string[]>({ delimiter }).on('error', () => undefined);
    this.parsers.set(delimiter, parser);
    return parser;
  }
}

export function withoutEmptyEnd(cells: readonly string[]): string[] {
  return cells.slice(0, cells.findLastIndex((cell) => cell !== '') + 1);
}

/** Nothing but separators, spaces and quotes: an empty row of a spreadsheet. */
export function isEmptyRow(line: string): boolean {
  return !/[^\s,;|"]/.test(line);
}

/** A comment's text, if the line is one. A spreadsheet's `#N/A` or `#DIV/0!` in a row of numbers is none. */
export function commentIn(line: string): string | undefined {
  const marker = /^\s*"?(#+|\/\/)/.exec(line);
  return marker && !SPREADSHEET_ERROR.test(line) ? line.slice(marker[0].length) : undefined;
}
