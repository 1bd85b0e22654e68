import { InputError } from '../../../base/errors.js';
import { namesColumns, namesOperands } from '../columns.js';
import type { Messages } from '../../../base/io/messages.js';
import { isNumeric, resemblesNumber } from '../numbers.js';
import { BLANKS, SEPARATORS, splitUnquoted, type Splitter, quoteLine } from '../../../base/io/split.js';
import { MAX_TITLES } from '../../../base/io/table.js';

interface Line {
  readonly number: number;
  readonly text: string;
}

interface Header {
  readonly line: number;
  readonly names: readonly string[];
}

export interface TableStart {
  readonly separator: string;
  readonly header?: Header;
}

/** Reads the lines above the data, to find the separator and to tell a header from titles and damaged rows. */
export class Preamble {
  /** The last line of known column names. It is final only once data follows, as a title can look the same. */
  private named?: TableStart;
  /** Other text since then. */
  private titles: Line[] = [];
  /** A header that need not use the data's separator: NumPy and test benches write it as a comment. */
  private looseHeader?: Line;

  constructor(
    private readonly splitter: Splitter,
    private readonly messages: Messages,
  ) {}

  addComment(text: string): void {
    const isHeader = SEPARATORS.some((separator) =>
      isPlainHeader(splitUnquoted(text, separator).map((cell) => cell.trim())),
    );
    if (isHeader) this.looseHeader = { number: this.messages.line, text };
  }

  /** Returns the table's start once `text` is its first row. */
  async addLine(text: string): Promise<TableStart | undefined> {
    const line = { number: this.messages.line, text };
    // A row may have a note that looks like a header, and a title may look like a damaged row.
    if (await this.isRowUnderHeader(line, 'sound')) return this.startUnderHeader();
    if (await this.takeAsHeader(line)) return undefined;
    if (await this.isRowUnderHeader(line, 'damaged')) return this.startUnderHeader();
    for (const separator of this.splitter.separators) {
      const cells = await this.splitter.cellsOf(line.text, separator);
      const filled = cells.filter((cell) => cell !== '');
      if (filled.length >= 2 && filled.every(isNumeric)) {
        return { separator, header: await this.headerAbove(cells.length, separator) };
      }
    }
    if (this.titles.push(line) > MAX_TITLES) this.refuseTitles();
    return undefined;
  }

  /** For text where none may be: blames the line most likely meant as data. */
  refuseTitles(): void {
    const line = this.titles.find(({ text }) => resemblesNumber(text)) ?? this.titles.at(0);
    if (line) this.refuse(line);
  }

  private async takeAsHeader(line: Line): Promise<boolean> {
    for (const separator of this.splitter.separators) {
      const names = await this.splitter.cellsOf(line.text, separator);
      if (separator === BLANKS ? !isPlainHeader(names) : !namesColumns(names)) continue;
      const damagedRow = this.named && this.titles.find(({ text }) => resemblesNumber(text));
      if (damagedRow) this.refuse(damagedRow);
      this.named = { separator, header: { line: line.number, names } };
      this.looseHeader = line;
      this.titles = [];
      return true;
    }
    return false;
  }

  private async isRowUnderHeader(line: Line, state: 'sound' | 'damaged'): Promise<boolean> {
    if (!this.named) return false;
    const { separator } = this.named;
    const cells = await this.splitter.cellsOf(line.text, separator);
    if (state === 'sound') return cells.filter((cell) => isNumeric(cell) && !cell.endsWith(',')).length >= 2;
    // Words between spaces may be a mere title, so only a sound row confirms them.
    return separator !== BLANKS && cells.some(resemblesNumber);
  }

  private startUnderHeader(): TableStart | undefined {
    this.refuseTitles();
    return this.named;
  }

  /** The data began without a header of known names, so no line above it may pass unexamined. */
  private async headerAbove(width: number, separator: string): Promise<Header | undefined> {
    let header: Header | undefined;
    for (const line of this.titles) {
      const names = await this.splitter.cellsOf(line.text, separator);
      if (resemblesNumber(line.text) || resemblesRow(names, separator, width)) this.refuse(line);
      if (line === this.titles.at(-1) && names.length === width) header = { line: line.number, names };
      else this.messages.warnAt(line.number, `${quoteLine(line.text)} is skipped as a title.`);
    }
    if (header || !this.looseHeader) return header;
    const { number, text } = this.looseHeader;
    for (const other of SEPARATORS) {
      const names = await this.splitter.cellsOf(text, other);
      if (names.length === width && isPlainHeader(names)) return { line: number, names };
    }
    this.messages.warnAt(
      number,
      `${quoteLine(text)} does not match the rows, which are read as a,b[,count].`,
    );
    return undefined;
  }

  private refuse({ number, text }: Line): never {
    this.messages.line = number;
    throw new InputError(
      `${quoteLine(text)} is neither a header nor a row of numbers. Write a,b or a,b,count on each line, and put # before other text.`,
    );
  }
}

/** The stricter test, for lines that may be prose such as "Operands a and b". */
function isPlainHeader(cells: readonly string[]): boolean {
  return namesOperands(cells) && !cells.some((cell) => /^(and|by|vs\.?|[*×&])$/i.test(cell));
}

function resemblesRow(cells: readonly string[], separator: string, width: number): boolean {
  const isBareHex = cells.length === width && cells.every((cell) => /^[\da-f]+$/i.test(cell));
  const numbers = cells.filter(resemblesNumber).length;
  return isBareHex || numbers >= (separator === BLANKS ? cells.length / 2 : 1);
}
