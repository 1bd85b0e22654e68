// The one reader of tables as people and spreadsheets save them. What the cells mean is left to a `Table`.
import { InputError } from '../errors.js';
import { withCommas } from '../number-text.js';
import type { Messages } from './messages.js';
import { commentIn, isEmptyRow, quoteLine, type Splitter, splitUnquoted } from './split.js';
import { checkIsText, type TextPieces } from './text.js';

/** Twice the height of a worksheet, whose empty rows may all have been exported. */
const MAX_LINES_WITHOUT_DATA = 2 ** 21;
/** Lines of text above a table. */
export const MAX_TITLES = 100;

/** Excel's way to name the separator. */
const SEPARATOR_LINE = /^\s*"?sep=([\t ,;|:^~])"?[\s,;]*$/i;

export interface Table {
  /** In characters. */
  readonly longestLine: number;
  /** Of one row with line breaks inside quotes. */
  readonly mostLinesInRow: number;
  readonly splitter: Splitter;
  /** Known once the lines above the rows have been read. */
  readonly separator?: string;
  /** Gets each line until the separator is known. Returns whether this line is already a row. */
  startsAt(line: string): Promise<boolean>;
  /** Returns whether this comment is to be skipped, and not read as any other line. */
  skipsComment(comment: string, line: string): boolean;
  /** The cells are without their quotes, but not trimmed. */
  addRow(cells: readonly string[], separator: string): void;
  /** A fast path. It takes lines from `start` on, counts them, and returns where the first that it leaves begins. */
  addPlainRows?(lines: string, start: number): number;
}

/** Errors get their place from `messages`, which follows the lines. */
export async function readTable(text: TextPieces, table: Table, messages: Messages): Promise<void> {
  const reader = new LineReader(table, messages);
  const read = (lines: string): Promise<void> =>
    reader.read(lines).catch((error: unknown) => {
      throw messages.locate(error);
    });
  let unfinished = '';
  for await (const piece of text) {
    const lines = unfinished + piece;
    const end = lines.lastIndexOf('\n') + 1;
    await read(lines.slice(0, end));
    unfinished = lines.slice(end);
    // It is refused below, and may have no end.
    if (unfinished.length > table.longestLine) break;
  }
  if (unfinished !== '') await read(`${unfinished}\n`);
  messages.locating(() => reader.finish());
}

class LineReader {
  /** The lines so far of a row in which a quote is still open. */
  private openLines: string[] = [];
  private lastRowLine = 0;

  constructor(
    private readonly table: Table,
    private readonly messages: Messages,
  ) {}

  /** Takes whole lines. */
  async read(lines: string): Promise<void> {
    for (let start = this.readPlainRows(lines, 0); start < lines.length;) {
      const end = lines.indexOf('\n', start);
      const line = lines.slice(start, end);
      this.messages.line++;
      this.check(line);
      // Awaiting every line would double the time of a row without quotes.
      const pending = this.readLine(line);
      if (pending) await pending;
      start = this.readPlainRows(lines, end + 1);
    }
  }

  finish(): void {
    if (this.openLines.length > 0) this.refuseQuotes();
  }

  private readPlainRows(lines: string, start: number): number {
    if (this.openLines.length > 0) return start;
    const end = this.table.addPlainRows?.(lines, start) ?? start;
    if (end > start) this.lastRowLine = this.messages.line;
    return end;
  }

  private check(line: string): void {
    const { longestLine } = this.table;
    checkIsText(line);
    if (line.length > longestLine) {
      throw new InputError(
        `The line is longer than ${withCommas(longestLine)} characters. Write one row on each line.`,
      );
    }
    if (this.messages.line - this.lastRowLine > MAX_LINES_WITHOUT_DATA)
      throw new InputError(`The last ${withCommas(MAX_LINES_WITHOUT_DATA)} lines hold no data. Remove them.`);
  }

  private readLine(line: string): Promise<void> | void {
    const { separator } = this.table;
    const isInQuotes = this.openLines.length > 0;
    if (!isInQuotes && skips(this.table, line)) return;
    if (separator === undefined) return this.readAboveRows(line);
    if (isInQuotes || line.includes('"')) return this.readQuoted(line, separator);
    this.addRow(splitUnquoted(line, separator), separator);
  }

  private async readAboveRows(line: string): Promise<void> {
    const declared = SEPARATOR_LINE.exec(line);
    if (declared) this.table.splitter.separators = [declared[1]];
    else if (await this.table.startsAt(line)) await this.readLine(line);
  }

  private async readQuoted(line: string, separator: string): Promise<void> {
    const { table, messages, openLines } = this;
    openLines.push(line);
    const isStillOpen = openLines.length > 1 && !line.includes('"');
    const cells = isStillOpen ? 'open' : await table.splitter.split(openLines.join('\n'), separator);
    if (cells === 'malformed' || openLines.length > table.mostLinesInRow) this.refuseQuotes();
    if (cells === 'open') return;
    this.openLines = [];
    // A row is known by its first line.
    messages.line -= openLines.length - 1;
    this.addRow(cells, separator);
    messages.line += openLines.length - 1;
  }

  private addRow(cells: readonly string[], separator: string): void {
    this.table.addRow(cells, separator);
    this.lastRowLine = this.messages.line;
  }

  private refuseQuotes(): never {
    this.messages.line -= this.openLines.length - 1;
    throw new InputError(
      `The quotes in ${quoteLine(this.openLines[0])} do not enclose a whole cell. Close or remove them, and double those inside a cell.`,
    );
  }
}

/** Whether the line is empty or a comment. */
export function skips(table: Table, line: string): boolean {
  const comment = commentIn(line);
  return comment === undefined ? isEmptyRow(line) : table.skipsComment(comment, line);
}
