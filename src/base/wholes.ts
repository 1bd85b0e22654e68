const WORD = 2 ** 32;

/** A column of whole numbers from 0, too large for doubles. Its work needs no BigInt, each of which is allocated. */
export class Wholes {
  /** `stride` words for each number, the lowest first. */
  constructor(
    readonly words: Uint32Array,
    readonly stride: number,
  ) {}

  static from(values: readonly bigint[]): Wholes {
    const largest = values.reduce((most, value) => (value > most ? value : most), 0n);
    const stride = Math.ceil(largest.toString(16).length / 8);
    const words = new Uint32Array(stride * values.length);
    values.forEach((value, row) => {
      for (let at = row * stride; value > 0n; value >>= 32n) words[at++] = Number(BigInt.asUintN(32, value));
    });
    return new Wholes(words, stride);
  }

  get length(): number {
    return this.words.length / this.stride;
  }

  subarray(first: number, end: number): Wholes {
    return new Wholes(this.words.subarray(first * this.stride, end * this.stride), this.stride);
  }

  at(row: number): bigint {
    let value = 0n;
    for (let at = this.topOf(row); at >= row * this.stride; at--)
      value = (value << 32n) | BigInt(this.words[at]);
    return value;
  }

  /** Each as the nearest double. */
  rounded(): Float64Array {
    const { words, stride } = this;
    const values = new Float64Array(this.length);
    for (let row = 0; row < values.length; row++) {
      let above = 0;
      for (let at = this.topOf(row); at > row * stride; at--) above = above * WORD + words[at];
      // Rounding twice could miss the nearest.
      values[row] = above < 2 ** 53 ? above * WORD + words[row * stride] : Number(this.at(row));
    }
    return values;
  }

  /** The least n such that the number is at most 2^n. */
  ceilLog2(row: number): number {
    const { words, stride } = this;
    const top = this.topOf(row);
    let rest = words[top] & (words[top] - 1);
    for (let at = row * stride; at < top; at++) rest |= words[at];
    return Math.max(0, 32 * (top - row * stride) + 31 - Math.clz32(words[top]) + Number(rest !== 0));
  }

  largest(): bigint {
    let largest = 0;
    for (let row = 1; row < this.length; row++) if (this.compare(row, largest) > 0) largest = row;
    return this.at(largest);
  }

  /** For printing. Neighbours are often equal, and then share their digits. */
  toColumn(): { values: Int32Array; texts: string[] } {
    const texts: string[] = [];
    const values = new Int32Array(this.length);
    for (let row = 0; row < values.length; row++) {
      if (row === 0 || this.compare(row, row - 1) !== 0) texts.push(String(this.at(row)));
      values[row] = texts.length - 1;
    }
    return { values, texts };
  }

  private compare(x: number, y: number): number {
    const { words, stride } = this;
    let word = stride - 1;
    while (word > 0 && words[x * stride + word] === words[y * stride + word]) word--;
    return words[x * stride + word] - words[y * stride + word];
  }

  /** The place of its highest word that is not 0, or else of its lowest. */
  private topOf(row: number): number {
    let top = (row + 1) * this.stride - 1;
    while (top > row * this.stride && this.words[top] === 0) top--;
    return top;
  }
}
