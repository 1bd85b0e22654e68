import { sum } from '../../base/lists.js';

export interface Distribution {
  readonly min: number;
  readonly q1: number;
  readonly median: number;
  readonly q3: number;
  readonly max: number;
  readonly mean: number;
}

/** By linear interpolation between the two nearest values. */
export function quantile(sorted: Float64Array, share: number): number {
  const position = share * (sorted.length - 1);
  const below = sorted[Math.floor(position)];
  return below + (position % 1) * (sorted[Math.ceil(position)] - below);
}

/** Of values from 0. Their bits are in the same order, and sort faster as integers. */
export function sortedCopy(values: Float64Array): Float64Array {
  return new Float64Array(new BigUint64Array(values.slice().buffer).sort().buffer);
}

/** Of values from 0. */
export function distributionOf(values: Float64Array): Distribution {
  const sorted = sortedCopy(values);
  const [min, q1, median, q3, max] = [0, 0.25, 0.5, 0.75, 1].map((share) => quantile(sorted, share));
  return { min, q1, median, q3, max, mean: sum(sorted) / sorted.length };
}
