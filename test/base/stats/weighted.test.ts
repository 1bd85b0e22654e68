import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { describe, expect, it } from 'vitest';
import { generatorFor } from '../../../src/base/stats/random.js';
import { deviationOf, weightedChoice, weightedMean } from '../../../src/base/stats/weighted.js';

describe('the mean of weighted terms', () => {
  const RUNS = 1000;
  it.each([
    ['never fail', [0, 2], [1, 0]],
    ['are rare and heavy', [0, 1, 400], [0.899, 0.1, 0.001]],
    ['have both signs', [0, 3, -3, 0.5], [0.9, 0.03, 0.01, 0.06]],
    ['are a fair coin', [0, 1], [0.5, 0.5]],
  ])('is held by its interval when they %s', (name, values, chances) => {
    const generator = generatorFor(1, name);
    const truth = values.reduce((sum, value, at) => sum + value * chances[at], 0);
    const range = { low: Math.min(...values), high: Math.max(...values) };
    const choose = weightedChoice(chances);
    let held = 0;
    for (let run = 0; run < RUNS; run++) {
      const terms = Array.from({ length: 300 }, () => values[choose(uniformFloat64(generator))]);
      const { low, high } = weightedMean(terms, range, 0.99);
      held += Number(low <= truth && truth <= high && low < high);
    }
    expect(held / RUNS).toBeGreaterThanOrEqual(0.99);
  });

  it('is wider than the exact bound when nothing failed, but not by much', () => {
    const exact = 1 - 0.005 ** (1 / 1000);
    const { low, high } = weightedMean(Array(1000).fill(0), { low: 0, high: 1 }, 0.99);
    expect(low).toBe(0);
    expect(high / exact).toBeGreaterThan(1);
    expect(high / exact).toBeLessThan(1.5);
  });

  it('narrows with the variance', () => {
    const terms = Array.from({ length: 10_000 }, (_, at) => (at % 100 === 0 ? 1 : 0));
    const { value, low, high } = weightedMean(terms, { low: -1, high: 1 }, 0.99);
    expect(value).toBeCloseTo(0.01, 12);
    expect((high - low) / 2 / (2.576 * Math.sqrt((0.01 * 0.99) / 10_000))).toBeLessThan(1.6);
  });
});

it('gives the deviation of a sample', () => expect(deviationOf([1, 3, 5])).toBe(2));

it('never chooses what has no weight', () => {
  expect([0, 0.24, 0.25, 1 - 2 ** -53].map(weightedChoice([0, 1, 0, 3, 0]))).toEqual([1, 1, 3, 3]);
});
