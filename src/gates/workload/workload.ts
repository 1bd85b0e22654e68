import type { Limits } from './limits.js';
import type { Signature } from '../numbers/operands.js';
import { isSigned, wrap } from '../numbers/formats.js';
import { sumOf } from '../../base/lists.js';

/** Distinct operand pairs with their counts, sorted by the first operand's value, then by the next. */
export interface Workload {
  readonly signature: Signature;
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
  /** If its source had single products, from which its sums are drawn. */
  readonly hasDrawnTerms?: true;
}

export function wordsFor(width: number): number {
  return Math.ceil(width / 32);
}

export function wordsPerRow(signature: Signature): number {
  return sumOf(signature, ({ width }) => wordsFor(width));
}

/** The values of one pair's operands. */
export function operandsAt(
  { signature, rows }: Pick<Workload, 'signature' | 'rows'>,
  pair: number,
): bigint[] {
  let at = pair * wordsPerRow(signature);
  return signature.map((operand) => {
    const { width } = operand;
    const start = at;
    at += wordsFor(width);
    // A number needs no arithmetic on BigInts, each step of which allocates.
    if (width <= 32)
      return BigInt(isSigned(operand) ? (rows[start] << (32 - width)) >> (32 - width) : rows[start]);
    let bits = 0n;
    for (let word = at - 1; word >= start; word--) bits = (bits << 32n) | BigInt(rows[word]);
    return wrap(bits, operand);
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
