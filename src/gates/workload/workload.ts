import type { Limits } from './limits.js';

/** The operands that a circuit takes, as a list. */
export interface OperandFormat {
  readonly widths: readonly number[];
  /** One for each width. By default they are a, b and c, as far as there are widths. */
  readonly names?: readonly string[];
  readonly signed: boolean;
}

/** Distinct operand pairs with their counts, sorted by the first operand's value, then by the next. */
export interface Workload {
  readonly format: OperandFormat;
  /** N, the number of pairs. */
  readonly size: number;
  /** M, the sum of the counts. */
  readonly operations: number;
  /**
   * `wordsPerRow` words for each pair. An operand is its bit pattern at the port's width, lowest word
   * first, in `wordsFor(width)` words whose spare bits are 0.
   */
  readonly rows: Uint32Array;
  readonly counts: Float64Array;
  /** If its source had only pairs, so that a MAC's addends are random. */
  readonly hasDrawnAddends?: true;
}

export function wordsFor(width: number): number {
  return Math.ceil(width / 32);
}

export function wordsPerRow(format: OperandFormat): number {
  return format.widths.reduce((words, width) => words + wordsFor(width), 0);
}

/** The values of one pair's operands. */
export function operandsAt({ format, rows }: Pick<Workload, 'format' | 'rows'>, pair: number): bigint[] {
  let at = pair * wordsPerRow(format);
  return format.widths.map((width) => {
    const start = at;
    at += wordsFor(width);
    // A number needs no arithmetic on BigInts, each step of which allocates.
    if (width <= 32)
      return BigInt(format.signed ? (rows[start] << (32 - width)) >> (32 - width) : rows[start]);
    let bits = 0n;
    for (let word = at - 1; word >= start; word--) bits = (bits << 32n) | BigInt(rows[word]);
    return format.signed ? BigInt.asIntN(width, bits) : bits;
  });
}

export interface LoadOptions {
  readonly seed: number;
  /** Keeps only this many of the most frequent pairs. */
  readonly pairs?: number;
  readonly swap?: boolean;
  /** The signals of a VCD file, as `--signals` takes them: `a=tb.x,b=tb.y,clock=tb.clk`. Other traces ignore it. */
  readonly signals?: string;
  /** Replaces some of the bounds on a file. */
  readonly limits?: Partial<Limits>;
  readonly signal?: AbortSignal;
}

export interface LoadedWorkload {
  readonly workload: Workload;
  /** The share of the operations that `pairs` kept. */
  readonly coverage: number;
  /** Of the file's bytes as stored; null when generated. */
  readonly sha256: string | null;
  readonly warnings: string[];
}
