import type { Layout } from './columns.js';

const IF_INDEX = 'If it is an index, add the header index,a,b.';
const IF_RESULT = 'If it is the result, add the header a,b,result.';

/** Three columns without a header are read as a,b,count. This watches for signs of index,a,b and of a,b,result. */
export class UnnamedColumns {
  private rows = 0;
  /** What the first column last held, for as long as it has been rising as an index does. Then NaN. */
  private lastIndex = -1;
  private countsAreProducts = true;
  private countsAreSums = true;
  private largestCount = 0;
  /** Where the first of the three is. */
  private readonly start: number;

  constructor({ width }: Layout) {
    this.start = width - 3;
  }

  /** Sees each row that was taken, by column. */
  add(row: ArrayLike<number>): void {
    const first = row[this.start];
    const second = row[this.start + 1];
    const third = row[this.start + 2];
    this.rows++;
    this.lastIndex = first > this.lastIndex ? first : NaN;
    this.countsAreProducts &&= third === first * second;
    this.countsAreSums &&= third === first + second;
    this.largestCount = Math.max(this.largestCount, third);
  }

  /** What may explain why this row is refused. */
  hintFor(row: readonly number[]): string | undefined {
    const [first, second, third] = row.slice(this.start);
    const isResult =
      (this.countsAreProducts && third === first * second) ||
      (this.countsAreSums && third === first + second);
    if (third < 0 && isResult) return IF_RESULT;
    return first === this.lastIndex + 1 ? `The first column is read as an operand. ${IF_INDEX}` : undefined;
  }

  doubt(takesAddend: boolean): string | undefined {
    // Counts of 1 and 2 are such results by chance.
    if ((this.countsAreProducts || this.countsAreSums) && this.largestCount > 2)
      return `The third column equals a ${this.countsAreProducts ? '×' : '+'} b in every row, but is read as the count. ${IF_RESULT}`;
    // An index with gaps, as filtering leaves it, takes more rows to tell from sorted operands.
    const rowsNeeded = this.lastIndex <= this.rows ? 3 : 10;
    if (!Number.isNaN(this.lastIndex) && this.rows >= rowsNeeded)
      return `The first column numbers the rows, but is read as an operand. ${IF_INDEX}`;
    if (takesAddend)
      return 'The third column is read as the count. If it is the addend, add the header a,b,c.';
    return undefined;
  }
}
