import type { Collector } from '../collector.js';
import { MAX_LINE_BYTES } from '../limits.js';
import type { Messages } from '../messages.js';
import { afterLineEnd, CR, LF } from '../text.js';

const [SPACE, QUOTE, HASH, MINUS, SLASH, ZERO] = Buffer.from(' "#-/0');

/** Doubles hold every number of this many digits exactly. */
const MOST_DIGITS = 15;

/**
 * The fast path: rows of plain decimal integers go from bytes to the tally without becoming strings.
 * It reports nothing. A line that is in any way unusual is left whole to the general path.
 */
export class PlainRows {
  private readonly separator: number;
  private readonly isRead: Uint8Array;
  private readonly values: Float64Array;

  constructor(
    separator: string,
    private readonly collector: Collector,
    private readonly messages: Messages,
  ) {
    const { width } = collector.layout;
    this.separator = separator.charCodeAt(0);
    this.isRead = Uint8Array.from({ length: width }, (_, column) => Number(collector.reads(column)));
    this.values = new Float64Array(width);
  }

  /** Reads lines from `start` on, and returns where the first one begins that it did not take. */
  read(bytes: Buffer, start: number): number {
    while (start < bytes.length) {
      const end = this.scanLine(bytes, start);
      if (end < 0 || end - start > MAX_LINE_BYTES) break;
      this.messages.line++;
      if (!this.collector.addNumbers(this.values)) {
        this.messages.line--;
        break;
      }
      start = afterLineEnd(bytes, end);
    }
    return start;
  }

  /** Fills `values` and returns the line's end, or -1. */
  private scanLine(bytes: Buffer, at: number): number {
    const { separator, isRead } = this;
    for (let column = 0; ; column++) {
      while (bytes[at] === SPACE) at++;
      const isQuoted = bytes[at] === QUOTE;
      if (isQuoted) at++;
      at = isRead[column] ? this.scanNumber(bytes, at, column) : this.skipWord(bytes, at, column);
      if (at < 0 || (isQuoted && bytes[at++] !== QUOTE)) return -1;
      if (column === isRead.length - 1) break;
      if (bytes[at++] !== separator) return -1;
    }
    while (bytes[at] === SPACE || bytes[at] === separator) at++;
    return bytes[at] === LF || bytes[at] === CR ? at : -1;
  }

  private scanNumber(bytes: Buffer, at: number, column: number): number {
    const isNegative = bytes[at] === MINUS;
    if (isNegative) at++;
    const first = at;
    let value = 0;
    for (let digit = bytes[at] - ZERO; digit >= 0 && digit <= 9; digit = bytes[++at] - ZERO) {
      value = 10 * value + digit;
    }
    const digits = at - first;
    if (digits === 0 || digits > MOST_DIGITS || (digits > 1 && bytes[first] === ZERO)) return -1;
    this.values[column] = isNegative ? -value : value;
    return at;
  }

  /** Passes over a cell that is not used, such as an index or a layer's name, unless it may open a comment. */
  private skipWord(bytes: Buffer, at: number, column: number): number {
    const start = at;
    while (bytes[at] > HASH && bytes[at] < 0x7f && bytes[at] !== this.separator) at++;
    // A line without its index may be the header `,0,1` again.
    const isMissing = at === start && (this.separator === SPACE || column === 0);
    return isMissing || bytes[start] === SLASH ? -1 : at;
  }
}
