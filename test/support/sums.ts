import { expect } from 'vitest';
import type { Sums } from '../../src/gates/metrics/sums.js';

const ROUNDED = ['weightedDistance', 'relativeDistance', 'squaredDistance'] as const;

/** Whole numbers must be equal. The others may differ by the order in which they were added. */
export function expectSameSums(actual: Sums, expected: Sums, message: string) {
  const rounded = { ...actual };
  for (const sum of ROUNDED) {
    if (Math.abs(actual[sum] - expected[sum]) <= 1e-12 * expected[sum]) rounded[sum] = expected[sum];
  }
  const [ours, theirs] = [actual, expected].map(({ outcome }) => outcome?.undetectedDistance);
  if (Math.abs(ours - theirs) <= 1e-12 * theirs)
    rounded.outcome = { ...actual.outcome, undetectedDistance: theirs };
  expect(rounded, message).toEqual(expected);
}
