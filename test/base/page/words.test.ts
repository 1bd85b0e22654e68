import { describe, expect, test } from 'vitest';
import { confidenceText } from '../../../src/base/number-text.js';
import { amount, rate, share, shareAtLeast } from '../../../src/base/page/words.js';

describe('numbers', () => {
  test.each([
    [0, '0'],
    [0.5, '0.500'],
    [12345.6, '12,346'],
    [0.00012345, '1.23×10⁻⁴'],
    [2n ** 64n, '1.84×10¹⁹'],
    [Infinity, '∞'],
  ])('%s is written %s', (value, text) => expect(amount(value)).toBe(text));

  test('a share is never rounded to all or nothing', () => {
    expect([0, 1e-9, 0.25, 0.99999, 1].map(share)).toEqual(['0%', '<0.1%', '25%', '>99.9%', '100%']);
  });

  test('a confidence reads as it was given, and a rate below 1 never as 100%', () => {
    expect([0.99, 0.9545, 0.9995, 0.9999999].map(confidenceText)).toEqual([
      '99%',
      '95.45%',
      '99.95%',
      '99.99999%',
    ]);
    expect([0.0012345, 0.9996, 1].map(rate)).toEqual(['0.123%', '99.96%', '100%']);
  });

  test('a safety metric is never rounded up to its target', () => {
    const metrics = [0.989999, 0.99, 0.29, 1 - 1e-15, 1];
    expect(metrics.map(shareAtLeast)).toEqual(['98.99%', '99.00%', '29.00%', '99.99%', '100.00%']);
  });
});
