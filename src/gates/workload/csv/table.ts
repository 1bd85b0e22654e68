import { quote } from '../../../base/errors.js';
import { Collector, type TraceRequest } from '../collector.js';
import { countsFromZero, layoutFromHeader, layoutWithoutHeader, type Layout } from '../columns.js';
import type { Messages } from '../messages.js';
import { Preamble, type TableStart } from './preamble.js';
import { commentIn, isEmptyRow, withoutEmptyEnd, type Splitter } from './split.js';

/** What text and worksheets have in common: comments, titles, a header or none, and then rows. */
export class Table {
  start?: TableStart;
  private collector?: Collector;
  private readonly preamble: Preamble;

  constructor(
    private readonly request: TraceRequest,
    private readonly messages: Messages,
    splitter: Splitter,
    separators?: readonly string[],
  ) {
    this.preamble = new Preamble(splitter, messages, separators);
  }

  /** Whether the line is empty or a comment. */
  skips(line: string): boolean {
    if (isEmptyRow(line)) return true;
    const comment = commentIn(line);
    if (comment === undefined) return false;
    if (/^-?\d+"?[\t,;|]/.test(comment)) this.messages.warn(`${quote(line)} is skipped as a comment.`);
    if (!this.start) this.preamble.addComment(comment);
    return true;
  }

  /** Takes each line until one is the first row, which then goes to `addRow`. */
  async startsAt(line: string): Promise<boolean> {
    this.start = await this.preamble.addLine(line);
    return this.start !== undefined;
  }

  /** Returns the collector that took the row, or nothing if it was no data. */
  addRow(cells: readonly string[]): Collector | undefined {
    // Files joined with `cat` repeat their header.
    if (this.start?.header?.names.every((name, column) => name === cells[column])) return undefined;
    this.collector ??= new Collector(this.layoutFor(cells), this.request, this.messages.warn);
    this.collector.addCells(cells, this.start?.separator === ',' ? 'english' : 'unknown');
    return this.collector;
  }

  /** The number of columns, once the table has started. */
  get width(): number {
    return this.collector?.layout.width ?? this.start?.header?.names.length ?? 0;
  }

  finish(): Collector | undefined {
    if (!this.start) this.preamble.refuseTitles();
    return this.collector;
  }

  private layoutFor(firstRow: readonly string[]): Layout {
    const { messages } = this;
    const header = this.start?.header;
    if (header) {
      const rowLine = messages.line;
      messages.line = header.line;
      const layout = layoutFromHeader(header.names, firstRow, messages.warn);
      messages.line = rowLine;
      return layout;
    }
    const cells = withoutEmptyEnd(firstRow);
    if (countsFromZero(cells)) {
      messages.warn(
        `${quote(cells.join())} is read as a row. If it is the header that pandas writes, remove it; if not, put the header a,b or a,b,count above it.`,
      );
    }
    const margin = cells.findIndex((cell) => cell !== '');
    return layoutWithoutHeader(cells.length, margin);
  }
}
