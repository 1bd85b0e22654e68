import { InputError, quote } from '../../../base/errors.js';
import { withCommas } from '../../../base/number-text.js';
import type { Chunks } from '../bytes.js';
import type { Collector, TraceRequest } from '../collector.js';
import { MAX_LINE_BYTES, MAX_LINES_WITHOUT_DATA } from '../limits.js';
import type { Messages } from '../messages.js';
import { afterLineEnd, decodeLine, endOfLine, wholeLines } from '../text.js';
import { PlainRows } from './plain-rows.js';
import { Splitter, splitUnquoted } from './split.js';
import { Table } from './table.js';

const MOST_LINES_IN_A_ROW = 50;

/** Tallies a table of delimited text in UTF-8 or Windows-1252. Returns nothing if the text has no rows. */
export async function readCsv(
  content: Chunks,
  request: TraceRequest,
  messages: Messages,
): Promise<Collector | undefined> {
  const reader = new CsvReader(request, messages);
  const locate = (error: unknown): never => {
    throw messages.locate(error);
  };
  for await (const lines of wholeLines(content, MAX_LINE_BYTES)) {
    await reader.read(lines).catch(locate);
  }
  return messages.locating(() => reader.finish());
}

class CsvReader {
  private readonly splitter = new Splitter();
  private readonly table: Table;
  private plainRows?: PlainRows;
  /** The lines so far of a row in which a quote is still open. */
  private openLines: string[] = [];
  private lastRowLine = 0;

  constructor(
    request: TraceRequest,
    private readonly messages: Messages,
  ) {
    this.table = new Table(request, messages, this.splitter);
  }

  async read(bytes: Buffer): Promise<void> {
    for (let at = this.readPlainRows(bytes, 0); at < bytes.length;) {
      const end = endOfLine(bytes, at);
      this.messages.line++;
      const line = decodeLine(bytes, at, end);
      this.checkLine(line, end - at);
      // Awaiting every line would double the time of a row without quotes.
      const pending = this.readLine(line);
      if (pending) await pending;
      at = this.readPlainRows(bytes, afterLineEnd(bytes, end));
    }
  }

  finish(): Collector | undefined {
    if (this.openLines.length > 0) this.refuseQuotes();
    return this.table.finish();
  }

  private readPlainRows(bytes: Buffer, start: number): number {
    if (!this.plainRows || this.openLines.length > 0) return start;
    const end = this.plainRows.read(bytes, start);
    if (end > start) this.lastRowLine = this.messages.line;
    return end;
  }

  private checkLine(line: string, bytes: number): void {
    if (line.includes('\0')) {
      throw new InputError(
        'This is not text in UTF-8, UTF-16 or Latin-1. Save the trace as CSV, gzipped or not.',
      );
    }
    if (bytes > MAX_LINE_BYTES) {
      throw new InputError(
        `The line is longer than ${withCommas(MAX_LINE_BYTES)} bytes. Write one pair on each line.`,
      );
    }
    if (this.messages.line - this.lastRowLine > MAX_LINES_WITHOUT_DATA) {
      throw new InputError(`The last ${withCommas(MAX_LINES_WITHOUT_DATA)} lines hold no data. Remove them.`);
    }
  }

  private readLine(line: string): Promise<void> | void {
    if (this.openLines.length === 0 && this.table.skips(line)) return;
    const separator = this.table.start?.separator;
    if (separator === undefined) return this.readPreamble(line);
    if (this.openLines.length > 0 || line.includes('"')) return this.readQuoted(line, separator);
    return this.readRow(splitUnquoted(line, separator), separator);
  }

  private async readPreamble(line: string): Promise<void> {
    if (await this.table.startsAt(line)) await this.readLine(line);
  }

  private async readQuoted(line: string, separator: string): Promise<void> {
    this.openLines.push(line);
    const isStillOpen = this.openLines.length > 1 && !line.includes('"');
    const cells = isStillOpen ? 'open' : await this.splitter.split(this.openLines.join('\n'), separator);
    if (cells === 'malformed' || this.openLines.length > MOST_LINES_IN_A_ROW) this.refuseQuotes();
    if (cells === 'open') return;
    this.openLines = [];
    this.readRow(cells, separator);
  }

  private readRow(cells: readonly string[], separator: string): void {
    const collector = this.table.addRow(cells);
    if (!collector) return;
    this.lastRowLine = this.messages.line;
    // The fast path would not see to it that a margin stays empty.
    if (!collector.layout.margin) this.plainRows ??= new PlainRows(separator, collector, this.messages);
  }

  private refuseQuotes(): never {
    this.messages.line -= this.openLines.length - 1;
    throw new InputError(
      `The quotes in ${quote(this.openLines[0])} do not enclose a whole cell. Close or remove them.`,
    );
  }
}
