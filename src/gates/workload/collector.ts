import { InputError, quote } from '../../base/errors.js';
import type { Steps } from '../../base/steps.js';
import type { Layout, Warn } from './columns.js';
import type { Limits } from './limits.js';
import { parseWholeNumber, type NumberStyle, type WholeNumber } from './numbers.js';
import {
  describePort,
  OPERAND_NAMES,
  pairFormat,
  portsOf,
  putBigInt,
  putNumber,
  type Port,
} from './ports.js';
import { withAddends } from './random.js';
import { Tally } from './tally.js';
import { wordsPerRow, type OperandFormat, type Workload } from './workload.js';

/** What to make of a trace: a workload for each format. */
export interface TraceRequest {
  readonly formats: readonly OperandFormat[];
  readonly seed: number;
  readonly swap?: boolean;
  readonly signals?: string;
  readonly limits: Limits;
  readonly signal?: AbortSignal;
}

/** Bits as a simulator writes them: two's complement on a signed circuit, at a width of their own. */
export interface Word {
  /** Hexadecimal after 0x, or binary after 0b. */
  readonly text: string;
  /** Without it, the bits are the port's. */
  readonly width?: number;
}

const IF_INDEX = 'If it is an index, add the header index,a,b.';
const IF_RESULT = 'If it is the result, add the header a,b,result.';

interface Target {
  readonly ports: readonly Port[];
  readonly row: Uint32Array;
  readonly tally: Tally;
}

/** Tallies the rows of a table of any file type. It serves all formats at once, as a pipe is read only once. */
export class Collector {
  /** The columns of a, b and, if a circuit takes it from the table, c. */
  private readonly operandColumns: readonly number[];
  private readonly targets: readonly Target[];
  private rows = 0;
  /** What column a held in the last row, for as long as it has been rising as an index does. */
  private lastIndex = -1;
  /** Whether, in a table without a header, every count so far has been that result of its operands. */
  private countsAreProducts: boolean;
  private countsAreSums: boolean;
  private largestCount = 0;
  /** For each operand, the fewest bits of a word whose top bit was set. */
  private readonly narrowestNegative = [Infinity, Infinity, Infinity];

  constructor(
    readonly layout: Layout,
    private readonly request: TraceRequest,
    private readonly warn: Warn,
  ) {
    const { a, b, c } = layout;
    this.countsAreProducts = this.countsAreSums = !layout.hasHeader && layout.count !== undefined;
    const addend = c !== undefined && request.formats.some(({ widths }) => widths.length === 3) ? [c] : [];
    this.operandColumns = [...(request.swap ? [b, a] : [a, b]), ...addend];
    this.targets = request.formats.map((wanted) => {
      const format = c === undefined ? pairFormat(wanted) : wanted;
      return {
        ports: portsOf(format),
        row: new Uint32Array(wordsPerRow(format)),
        tally: new Tally(format, request.limits.pairs),
      };
    });
  }

  reads(column: number): boolean {
    return column === this.layout.count || this.operandColumns.includes(column);
  }

  /** Adds a row of safe integers. If one is out of range it adds nothing, and `addCells` can tell why. */
  addNumbers(values: Float64Array): boolean {
    const { targets, operandColumns, layout } = this;
    const count = layout.count === undefined ? 1 : values[layout.count];
    if (count < 0) return false;
    for (let target = 0; target < targets.length; target++) {
      const { ports, row } = targets[target];
      for (let operand = 0; operand < ports.length; operand++) {
        const value = values[operandColumns[operand]];
        if (value < ports[operand].low || value > ports[operand].high) return false;
        putNumber(row, 0, ports[operand], value);
      }
    }
    this.compareCount(count, values[layout.a], values[layout.b]);
    this.addRow(count, values[layout.a]);
    return true;
  }

  addCells(cells: readonly string[], style: NumberStyle): void {
    const { width, a, count: countColumn, margin = 0 } = this.layout;
    if (cells.length < width || cells.slice(width).some((cell) => cell !== '')) {
      throw new InputError(
        `The row ${quote(cells.join(' | '))} has ${cells.length} ${cells.length === 1 ? 'cell' : 'cells'}, but the table has ${width} columns. ` +
          'Give every row the same columns and separator, and write numbers with digits only.',
      );
    }
    if (margin > 0 && cells.slice(0, margin).some((cell) => cell !== '')) {
      throw new InputError(
        `The row ${quote(cells.join(' | '))} begins in a column that is empty in the first row. Fill that in, or add a header.`,
      );
    }
    const operands = this.operandColumns.map((column) => this.numberIn(cells, column, style));
    const count = countColumn === undefined ? 1n : this.numberIn(cells, countColumn, style).value;
    this.compareCount(Number(count), Number(operands[0].value), Number(operands[1].value));
    if (count < 0n) {
      const hint = this.countsAreResults ? ` ${IF_RESULT}` : this.hintAt(cells);
      throw new InputError(`The count ${quote(String(count))} is negative. Counts are 0 or more.${hint}`);
    }

    for (const { ports, row } of this.targets) {
      ports.forEach((port, operand) => {
        if (!fits(port, operands[operand])) {
          const { value } = operands[operand];
          const cell = quote(cells[this.operandColumns[operand]]);
          throw new InputError(
            `${cell} does not fit ${describePort(port)}. ${wayOut(port, value)}${this.hintAt(cells)}`,
          );
        }
        putBigInt(row, port, operands[operand].value);
      });
    }
    this.addRow(Number(count), Number(cells[a]));
  }

  /** Adds one operation, with a word for each column. `advice` is for one that does not fit. */
  addWords(words: readonly Word[], advice: string): void {
    this.operandColumns.forEach((column, operand) => {
      const word = words[column];
      const bits = BigInt(word.text);
      const asSigned = word.width === undefined ? bits : BigInt.asIntN(word.width, bits);
      if (asSigned < 0n)
        this.narrowestNegative[operand] = Math.min(this.narrowestNegative[operand], word.width ?? 0);
      for (const { ports, row } of this.targets) {
        const port = ports.at(operand);
        if (!port) continue;
        const isPattern = isPatternOf(port, word) && fits(port, { value: bits, isPattern: true });
        const value = port.signed && !isPattern ? asSigned : bits;
        if (!fits(port, { value, isPattern })) {
          throw new InputError(`${quote(word.text)} does not fit ${describePort(port)}. ${advice}`);
        }
        putBigInt(row, port, value);
      }
    });
    this.addRow(1, NaN);
  }

  get isEmpty(): boolean {
    return this.targets.every(({ tally }) => tally.size === 0);
  }

  *toWorkloads(): Steps<Workload[]> {
    const { formats, seed } = this.request;
    const workloads: Workload[] = [];
    for (const [target, { tally }] of this.targets.entries()) {
      workloads.push(yield* withAddends(yield* tally.toWorkload(), formats[target], seed));
    }
    return workloads;
  }

  /** Where the table may mean something other than what was read, for the given format. */
  doubtsFor({ widths, signed }: OperandFormat): string[] {
    const { hasHeader, count, c } = this.layout;
    const doubts: string[] = [];
    const extended = widths.findIndex((width, operand) => signed && this.narrowestNegative[operand] < width);
    if (extended >= 0) {
      doubts.push(
        `Values of ${this.narrowestNegative[extended]} bits are taken as two's complement, and sign-extended to the ${widths[extended]} bits of ${OPERAND_NAMES[extended]}.`,
      );
    }
    if (c !== undefined && widths.length === 2) {
      doubts.push('The addend column is not used, as the circuit is no MAC (--op mac).');
    }
    // An index with gaps, as filtering leaves it, takes more rows to tell from sorted operands.
    const hasIndex = this.mayHaveIndex && this.rows >= (this.lastIndex <= this.rows ? 3 : 10);
    // Counts of 1 and 2 are such results by chance.
    if (this.countsAreResults && this.largestCount > 2) {
      doubts.push(
        `The third column equals a ${this.countsAreProducts ? '×' : '+'} b in every row, but is read as the count. ${IF_RESULT}`,
      );
    } else if (hasIndex) {
      doubts.push(`The first column numbers the rows, but is read as an operand. ${IF_INDEX}`);
    } else if (!hasHeader && count !== undefined && widths.length === 3) {
      doubts.push('The third column is read as the count. If it is the addend, add the header a,b,c.');
    }
    return doubts;
  }

  /** For an error in a table without a header, whose columns may not be the ones that were assumed. */
  private hintAt(cells: readonly string[]): string {
    const { a, margin } = this.layout;
    if (this.mayHaveIndex && Number(cells[a]) === this.lastIndex + 1) {
      return ` The first column is read as an operand. ${IF_INDEX}`;
    }
    return margin ? ` Column ${a + 1} is read as a, since the first row is empty before it.` : '';
  }

  private get mayHaveIndex(): boolean {
    const { hasHeader, count } = this.layout;
    return !hasHeader && count !== undefined && !Number.isNaN(this.lastIndex);
  }

  private get countsAreResults(): boolean {
    return this.countsAreProducts || this.countsAreSums;
  }

  private compareCount(count: number, a: number, b: number): void {
    if (!this.countsAreResults) return;
    this.countsAreProducts &&= count === a * b;
    this.countsAreSums &&= count === a + b;
    this.largestCount = Math.max(this.largestCount, count);
  }

  private addRow(count: number, a: number): void {
    this.rows++;
    this.lastIndex = a > this.lastIndex ? a : NaN;
    const { targets } = this;
    for (let target = 0; target < targets.length; target++)
      targets[target].tally.add(targets[target].row, count);
  }

  private numberIn(cells: readonly string[], column: number, style: NumberStyle): WholeNumber {
    const cell = cells[column];
    if (cell === '') throw new InputError(`Column ${column + 1} is empty. Fill it in or remove the row.`);
    const number = parseWholeNumber(cell, style);
    if (number.doubt) this.warn(`${quote(cell)} is read as ${quote(String(number.value))}. ${number.doubt}`);
    return number;
  }
}

function fits(port: Port, { value, isPattern }: WholeNumber): boolean {
  return isPattern ? value >= 0n && value <= port.max - port.min : value >= port.min && value <= port.max;
}

/** Three hexadecimal digits are how the bits of a 10-bit port are written, too. */
function isPatternOf(port: Port, { text, width }: Word): boolean {
  return (
    width === undefined || width === (text.startsWith('0x') ? 4 * Math.ceil(port.width / 4) : port.width)
  );
}

function wayOut(port: Port, value: bigint): string {
  if (value < 0n && !port.signed)
    return 'If the circuit is signed, pass --signed; if not, use a trace without negative values, such as random.';
  return fits(port, { value, isPattern: true })
    ? 'If the circuit is unsigned, pass --unsigned; if this is a bit pattern, write it in hexadecimal with 0x.'
    : 'Use a wider circuit, or a trace of narrower values.';
}
