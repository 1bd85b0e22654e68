import { sum } from './sum.js';

/** Whole numbers in proportion to the sizes that add up to `total`: the largest remainders are rounded up. */
export function apportion(total: number, sizes: readonly number[]): number[] {
  const whole = sum(sizes);
  const quotas = sizes.map((size) => (whole > 0 ? (total * size) / whole : 0));
  const parts = quotas.map(Math.floor);
  const byRemainder = [...parts.keys()].sort((x, y) => quotas[y] - parts[y] - (quotas[x] - parts[x]));
  if (whole > 0) for (const at of byRemainder.slice(0, total - sum(parts))) parts[at]++;
  return parts;
}
