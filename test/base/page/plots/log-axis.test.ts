import { expect, test } from 'vitest';
import { logAxis } from '../../../../src/base/page/plots/log-axis.js';

test('a log axis puts 0 below every other value', () => {
  const { place } = logAxis([0, 0.1, 100], 'MED');
  expect([0, 0.1, 1, 100].map(place)).toEqual([-2, -1, 0, 2]);
});
