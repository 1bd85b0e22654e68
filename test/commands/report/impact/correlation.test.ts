import { describe, expect, test } from 'vitest';
import { rankPredictors, spearman } from '../../../../src/commands/report/impact/correlation.js';
import { randomOf, times } from '../../../support/random.js';

describe('rank correlation', () => {
  test('without ties it is 1 - 6 sum(d^2) / (n^3 - n)', () => {
    expect(spearman([1, 10, 100, 1e3, 1e30], [2, 1, 4, 3, 5])).toBeCloseTo(1 - (6 * 4) / 120, 14);
    expect(spearman([1, 2, 3], [9, 0, -4])).toBe(-1);
  });

  test('ties share their mean rank', () => {
    // Less the mean, the ranks are -1.5, 0, 0, 1.5 and -1, -1, 0.5, 1.5.
    expect(spearman([1, 5, 5, 7], [0, 0, 2, 3])).toBeCloseTo(3.75 / Math.sqrt(4.5 * 4.5), 14);
  });

  test('a constant series has none', () => {
    expect(spearman([1, 2], [3, 3])).toBeNull();
    expect(spearman([0, 0], [1, 2])).toBeNull();
  });
});

describe('the best predictor', () => {
  const random = randomOf(3);
  const target = times(200, (at) => at);
  const blurred = (by: number) => target.map((value) => value + random.int(0, by));

  test('leads a far worse one, but not its twin or one that differs in one item', () => {
    const good = blurred(40);
    const series = {
      flat: target.map(() => 1),
      poor: blurred(600),
      good,
      twin: good.map((x) => x * x),
      near: good.with(0, 500),
    };
    const ranked = rankPredictors(series, target, 1);
    expect(ranked.map(({ name, isBehind }) => [name, isBehind])).toEqual([
      ['good', false],
      ['twin', false],
      ['near', false],
      ['poor', true],
      ['flat', true],
    ]);
    expect(rankPredictors(series, target, 1)).toEqual(ranked);
  });

  test('of unrelated series, the interval is about 2 x 1.96 / sqrt(n) wide', () => {
    const [{ interval }] = rankPredictors({ noise: times(200, () => random.int(0, 1e6)) }, target, 1);
    expect(interval.high - interval.low).toBeCloseTo((2 * 1.96) / Math.sqrt(200), 1);
  });
});
