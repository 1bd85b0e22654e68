import { wordsPerRow } from './workload.js';
import { type Signature, withoutAddend } from '../numbers/operands.js';

export const MAX_PAIRS = 2 ** 24;
/** In characters; of an array's row, in bytes. */
export const MAX_LINE_LENGTH = 2 ** 16;

/** A word of a hex or VCD file. A dump may hold a whole memory as one vector. */
export const MAX_WORD_BYTES = 2 ** 22;

/** So many pairs are worked on between two chances for an interrupt. */
export const PAIRS_PER_STEP = 2 ** 16;

const MAX_WORDS = 2 ** 28;

/** The bounds on a trace that only a large file reaches. */
export interface Limits {
  readonly pairs: number;
  /** Of a gzip file. */
  readonly unpackedBytes: number;
  /** Of the file, and of the parts that are unpacked from it, together. */
  readonly workbookBytes: number;
  /** Of each part of a workbook that stays in memory, such as its shared strings. */
  readonly workbookTableBytes: number;
  readonly workbookParts: number;
  /** Of the header of a VCD file. */
  readonly declarationBytes: number;
}

export const LIMITS: Limits = {
  pairs: MAX_PAIRS,
  unpackedBytes: 2 ** 33,
  workbookBytes: 2 ** 30,
  workbookTableBytes: 2 ** 27,
  workbookParts: 2 ** 16,
  declarationBytes: 2 ** 28,
};

/** For a row of these operands, each with its name or number and what surrounds it. */
export function longestLine(signatures: readonly Signature[]): number {
  return Math.max(MAX_LINE_LENGTH, ...signatures.map((signature) => 24 * wordsPerRow(signature)));
}

/** How many operations are drawn unless the user says: 10,000, or of long sums as many as fill 128 MiB. */
export function usualDraws(signature: Signature): number {
  return Math.min(10_000, Math.ceil(2 ** 25 / wordsPerRow(withoutAddend(signature))));
}

/** `MAX_PAIRS`, or fewer where the operands are so wide that they would fill more than 1 GiB. */
export function maxPairs(signature: Signature): number {
  return Math.min(MAX_PAIRS, Math.floor(MAX_WORDS / wordsPerRow(signature)));
}
