import { MAX_INPUTS } from '../assembly/layout.js';

// An inversion says which of a macro's outputs are wrong: 0 none, 1 the first, 2 the second, 3 both.

/** A set of inversions has bit n set if it holds inversion n. */
export const includes = (set: number, inversion: number): boolean => (set & (1 << inversion)) !== 0;

/**
 * Each table gives the inversion that a fault causes for each value (minterm) of its macro's inputs, and is named by
 * where it starts among the bytes. The byte before it is the set of its inversions.
 */
export class InversionTables {
  private bytes = new Uint8Array(1 << 16);
  private length = 0;

  /** A copy of these tables alone, each with room for the most minterms, and where each starts in it. */
  excerpt(tables: Int32Array): { tables: Int32Array; inversions: Uint8Array } {
    const size = 2 ** MAX_INPUTS;
    const starts = new Map<number, number>();
    for (const table of tables) if (!starts.has(table)) starts.set(table, size * starts.size);
    const inversions = new Uint8Array(size * starts.size);
    starts.forEach((start, table) => inversions.set(this.bytes.subarray(table, table + size), start));
    return { tables: tables.map((table) => starts.get(table) as number), inversions };
  }

  /** The set of a table's inversions. */
  used(table: number): number {
    return this.bytes[table - 1];
  }

  /** `differences` has two words for each output, with a bit for each minterm in which it is inverted. */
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
      const first = (differences[half] >>> minterm) & 1;
      const second = (differences[2 + half] >>> minterm) & 1;
      const inversion = first + 2 * second;
      bytes[table + minterm] = inversion;
      bytes[table - 1] |= 1 << inversion;
    }
    this.length = table + minterms;
    return table;
  }
}
