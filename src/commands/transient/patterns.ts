// Input vectors as the kernel takes them: a bit for each vector in the plane of each input.
import { planeBytesFor } from '../../gates/sim/strikes.js';
import type { InputStatistics } from './problem.js';

export interface Patterns {
  /** One for each vector. */
  readonly frequencies: Float64Array;
  /** For each input of the network, in whole blocks. */
  readonly planes: readonly Uint8Array[];
}

export function blankPatterns(inputs: number, frequencies: Float64Array): Patterns {
  const bytes = planeBytesFor(frequencies.length);
  return { frequencies, planes: Array.from({ length: inputs }, () => new Uint8Array(bytes)) };
}

export const bitAt = (plane: Uint8Array, vector: number): number => (plane[vector >> 3] >> (vector & 7)) & 1;

export function putBit(plane: Uint8Array, vector: number, bit: number): void {
  plane[vector >> 3] |= bit << (vector & 7);
}

/** A smaller covariance is the noise of rounding. */
const INDEPENDENT = 1e-14;

/** How often each input is 1, and each two are. */
export function statisticsOf(batches: Iterable<Patterns>, inputs: number): InputStatistics {
  const both = Array.from({ length: inputs }, (_, second) => new Float64Array(second + 1));
  const ones = new Int32Array(inputs);
  let total = 0;
  for (const { frequencies, planes } of batches) {
    frequencies.forEach((frequency, vector) => {
      total += frequency;
      for (let second = 0, count = 0; second < inputs; second++) {
        if (!bitAt(planes[second], vector)) continue;
        ones[count++] = second;
        for (let at = 0, row = both[second]; at < count; at++) row[ones[at]] += frequency;
      }
    });
  }
  const probabilities = both.map((row, input) => row[input] / total);
  const pairs = both.flatMap((row, second) =>
    Array.from(row.subarray(0, second), (frequency, first) => ({
      first,
      second,
      both: frequency / total,
    })).filter(
      (pair) => Math.abs(pair.both - probabilities[pair.first] * probabilities[second]) > INDEPENDENT,
    ),
  );
  return { probabilities, pairs };
}

/** Pearson's coefficient of two events; null if either never varies. */
export function correlationOf(first: number, second: number, both: number): number | null {
  const spread = spreadOf(first, second);
  return spread > 0 ? Math.max(-1, Math.min(1, (both - first * second) / spread)) : null;
}

/** The product of two events' standard deviations. */
export function spreadOf(first: number, second: number): number {
  return Math.sqrt(first * (1 - first) * second * (1 - second));
}
