import { MAX_INPUTS } from '../assembly/layout.js';

/**
 * Flip tables, each named by where it starts among their bytes. A table says for each value (minterm) of a macro's
 * inputs which outputs flip: bit 0 the first, bit 1 the second. The byte before it has bit f set if it holds flip f.
 */
export class FlipTables {
  private bytes = new Uint8Array(1 << 16);
  private length = 0;

  /** A copy of these tables alone, each with room for the most minterms, and where each starts in it. */
  excerpt(tables: Int32Array): { tables: Int32Array; flips: Uint8Array } {
    const size = 2 ** MAX_INPUTS;
    const starts = new Map<number, number>();
    const moved = tables.map(
      (table) => starts.get(table) ?? size * (starts.set(table, size * starts.size).size - 1),
    );
    const flips = new Uint8Array(size * starts.size);
    starts.forEach((start, table) => flips.set(this.bytes.subarray(table, table + size), start));
    return { tables: moved, flips };
  }

  used(table: number): number {
    return this.bytes[table - 1];
  }

  /** `differences` has two words for each output, with a bit for each minterm in which it flips. */
  add(minterms: number, differences: Int32Array): number {
    if (this.length + 1 + minterms > this.bytes.length) {
      const larger = new Uint8Array(2 * this.bytes.length);
      larger.set(this.bytes);
      this.bytes = larger;
    }
    const { bytes } = this;
    const table = this.length + 1;
    for (let minterm = 0; minterm < minterms; minterm++) {
      const half = minterm >> 5;
      const flip = ((differences[half] >>> minterm) & 1) | (((differences[2 + half] >>> minterm) & 1) << 1);
      bytes[table + minterm] = flip;
      bytes[table - 1] |= 1 << flip;
    }
    this.length = table + minterms;
    return table;
  }
}
