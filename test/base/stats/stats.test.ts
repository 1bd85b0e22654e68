import { describe, expect, it } from 'vitest';
import { finiteInterval } from '../../../src/base/stats/finite.js';
import {
  exactInterval,
  twoSidedQuantile,
  wilsonInterval,
  DEFAULT_CONFIDENCE,
} from '../../../src/base/stats/interval.js';
import { sampleOf } from '../../../src/base/stats/permutation.js';

const choose = (n: number, k: number): number => (k === 0 ? 1 : (choose(n - 1, k - 1) * n) / k);
const atMost = (hits: number, n: number, p: number) =>
  Array.from({ length: hits + 1 }, (_, k) => choose(n, k) * p ** k * (1 - p) ** (n - k)).reduce(
    (x, y) => x + y,
  );

describe('intervals', () => {
  it('takes 99% unless told', () => {
    expect(twoSidedQuantile(DEFAULT_CONFIDENCE)).toBeCloseTo(2.575829, 6);
  });

  it("ends Wilson's where the score test just rejects", () => {
    for (const p of Object.values(wilsonInterval(81, 263, 0.95)))
      expect(Math.abs(81 / 263 - p) / Math.sqrt((p * (1 - p)) / 263)).toBeCloseTo(1.959964, 6);
  });

  it('ends the exact one where each binomial tail holds half of the rest', () => {
    const { low, high } = exactInterval(7, 40, 0.99);
    expect(atMost(7, 40, high)).toBeCloseTo(0.005, 10);
    expect(1 - atMost(6, 40, low)).toBeCloseTo(0.005, 10);
  });

  it('ends the finite one at the last counts whose hypergeometric tails hold more than that', () => {
    const chance = (hits: number, marked: number) =>
      (choose(marked, hits) * choose(200 - marked, 40 - hits)) / choose(200, 40);
    const tail = (hits: number, marked: number): number =>
      hits < 0 ? 0 : chance(hits, marked) + tail(hits - 1, marked);
    const plausible = Array.from({ length: 161 }, (_, at) => 7 + at).filter(
      (marked) => tail(7, marked) > 0.025 && 1 - tail(6, marked) > 0.025,
    );
    expect(finiteInterval(7, 40, 200, 0.95)).toEqual({
      low: plausible[0] / 200,
      high: plausible.at(-1) / 200,
    });
  });

  it('has a width when nothing or everything failed', () => {
    expect(exactInterval(0, 10, 0.95)).toEqual({ low: 0, high: expect.closeTo(1 - 0.025 ** 0.1, 10) });
    expect(exactInterval(10, 10, 0.95)).toEqual({ low: expect.closeTo(0.025 ** 0.1, 10), high: 1 });
    expect(wilsonInterval(0, 10, 0.95)).toEqual({ low: 0, high: expect.closeTo(3.8415 / 13.8415, 4) });
    expect(wilsonInterval(10, 10, 0.95)).toEqual({ low: expect.closeTo(10 / 13.8415, 4), high: 1 });
  });
});

describe('samples', () => {
  const draw = (population: number, size: number, seed = 1) => sampleOf(population, size, seed, 'test');

  it('never draws a member twice, and stops when all are drawn', () => {
    expect(draw(50, 80).sort((x, y) => x - y)).toEqual([...Array(50).keys()]);
  });

  it('follows the seed, also in a population too large to list', () => {
    expect(draw(2 ** 40, 9).slice(0, 5)).toEqual(draw(2 ** 40, 5));
    expect(draw(2 ** 40, 5, 2)).not.toEqual(draw(2 ** 40, 5));
    expect(Math.max(...draw(2 ** 40, 9))).toBeGreaterThan(2 ** 32);
  });

  it('draws every ordered pair about as often', () => {
    const seen: Record<string, number> = {};
    for (let seed = 0; seed < 6000; seed++)
      seen[draw(4, 2, seed).join()] = (seen[draw(4, 2, seed).join()] ?? 0) + 1;
    expect(Object.keys(seen)).toHaveLength(12);
    for (const times of Object.values(seen)) expect(Math.abs(times - 500)).toBeLessThan(90);
  });
});
