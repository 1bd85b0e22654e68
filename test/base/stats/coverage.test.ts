// bench/coverage.js runs more cases, and each more often.
import { describe, expect, it } from 'vitest';
import { METHODS, SHAPES, study } from '../../../bench/populations.js';
import { nextMargin } from '../../../src/base/stats/iterate.js';
import { exactInterval } from '../../../src/base/stats/interval.js';
import { permutation } from '../../../src/base/stats/permutation.js';
import { smoothEstimate } from '../../../src/base/stats/strata.js';

/** 99%, less two standard errors of so many runs. */
const about99 = (runs: number) => 0.99 - 2 * Math.sqrt((0.99 * 0.01) / runs);

describe.each(Object.keys(METHODS))('the interval of %s', (method) => {
  it.each([0, 0.0001, 0.01, 0.5])('holds a rate of %d', (rate) => {
    const { coverage, narrowest } = study(method, SHAPES.plain(rate), rate < 0.5 ? 0.01 : 0.03, 1000);
    expect(coverage).toBeGreaterThanOrEqual(about99(1000));
    expect(narrowest).toBeGreaterThan(0);
  });
});

describe('with strata', () => {
  it('chance hits do not steer the rounds into a low estimate', () => {
    const { coverage, estimate, widestReach } = study('iterative', SHAPES.even(0.003), 0.001, 400);
    expect(coverage).toBeGreaterThanOrEqual(about99(400));
    expect(estimate / 0.003).toBeGreaterThan(0.96);
    expect(widestReach).toBeLessThanOrEqual(0.001);
  });

  it.each([0.07, 0.1, 0.9])('a rate of %d is held although most have one trial', (rate) =>
    expect(study('data-aware', SHAPES.even(rate), 0.05, 1000).coverage).toBeGreaterThanOrEqual(0.99),
  );

  it('a stratum that holds the failures gets the trials', () => {
    const { coverage, injections } = study('iterative', SHAPES.skewed(0.0116), 0.001, 200);
    expect(coverage).toBeGreaterThanOrEqual(about99(200));
    expect(injections).toBeLessThan(40_000);
  });

  it('one that got no trial may hold anything', () => {
    const seen = { share: 0.7, size: 10, trials: 10, hits: 5 };
    const { low, high } = smoothEstimate([seen, { share: 0.3, size: 10, trials: 0, hits: 0 }], 0.99);
    expect([low, high]).toEqual([expect.closeTo(0.35, 12), expect.closeTo(0.65, 12)]);
  });

  it.each([0, 3, 200, 500, 1000])('the limits at %i hits are near the exact ones', (hits) => {
    const { low, high } = smoothEstimate([{ share: 1, size: 1e12, trials: 1000, hits }], 0.99);
    const exact = exactInterval(hits, 1000, 0.99);
    expect(Math.abs(low - exact.low) + Math.abs(high - exact.high)).toBeLessThan(0.03 * (high - low));
  });
});

it('takes 76,000 to 90,000 injections for 1.16% ±0.1%, in fewer rounds than halving', () => {
  const [iterative, halving] = ['iterative', 'halving'].map((method) =>
    study(method, SHAPES.plain(0.0116), 0.001, 100),
  );
  expect(iterative.injections).toBeGreaterThan(76_000);
  expect(iterative.injections).toBeLessThan(90_000);
  expect(iterative.rounds).toBeLessThan(halving.rounds);
});

it("chooses the next margin by the paper's parabola, or by halving", () => {
  const found = { estimate: 0.2, low: 0.17, high: 0.23 };
  // k = 4 * (0.03 / 3 - 0.001) = 0.036, and 0.036 * 0.2 * 0.8 + 0.001 = 0.00676.
  expect(nextMargin(found, { method: 'iterative', margin: 0.001 })).toBeCloseTo(0.00676, 12);
  expect(nextMargin(found, { method: 'iterative', margin: 0.02 })).toBe(0.02);
  expect(nextMargin(found, { method: 'halving', margin: 0.001 })).toBeCloseTo(0.015, 12);
  expect(nextMargin(found, { method: 'halving', margin: 0.02 })).toBe(0.02);
});

it.each([1, 2, 17, 1000])('shuffles %i numbers without losing one', (size) => {
  const draws = Array.from({ length: size }, (_, at) => at);
  expect(draws.map(permutation(size, 1, 'test')).sort((x, y) => x - y)).toEqual(draws);
});
