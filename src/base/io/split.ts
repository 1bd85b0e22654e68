// Takes a line of a user's table apart.
import type { CsvParserStream } from 'fast-csv';
import { quote } from '../errors.js';

/** Stands for any run of spaces and tabs. */
export const BLANKS = ' ';

/** Least ambiguous first: a comma may also be part of a number. */
export const DELIMITERS: readonly string[] = ['\t', ';', '|', ','];
export const SEPARATORS: readonly string[] = [...DELIMITERS, BLANKS];

const SPREADSHEET_ERROR = /^\s*"?#((N\/A|NV|[A-Z/0]+[!?])"?[\s,;|]+|#{2,}"?[\t,;|])"?[-+#\d]/;

/** `open`: the line ends inside quotes. `malformed`: text follows a closing quote. */
type Split = string[] | 'open' | 'malformed';

export function splitUnquoted(line: string, separator: string): string[] {
  return separator === BLANKS ? line.trim().split(/[ \t]+/) : line.split(separator);
}

/** Splits lines into cells. fast-csv is loaded only once a line has quotes. */
export class Splitter {
  private readonly parsers = new Map<string, CsvParserStream<string[], string[]>>();

  /** `separators` are those that the table may have. */
  constructor(public separators: readonly string[]) {}

  /** The trimmed cells of a line that may be a header or a title, and so may have stray quotes. */
  async cellsOf(line: string, separator: string): Promise<string[]> {
    const split = await this.split(line, separator);
    const cells = Array.isArray(split) ? split : splitUnquoted(line, separator);
    return withoutEmptyEnd(cells.map((cell) => cell.trim()));
  }

  async split(line: string, separator: string): Promise<Split> {
    if (!line.includes('"')) return splitUnquoted(line, separator);
    const parser = this.parsers.get(separator) ?? (await this.createParser(separator));
    const text = separator === BLANKS ? line.trim().replace(/[ \t]+/g, ' ') : line;
    const error = await new Promise((resolve) => parser.write(`${text}\n`, resolve));
    const cells = error ? null : (parser.read() as string[] | null);
    if (cells) return cells;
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

/** For a message, in which a tab would show as a control code. */
export function quoteLine(line: string): string {
  return quote(line.replaceAll('\t', ' | '));
}
