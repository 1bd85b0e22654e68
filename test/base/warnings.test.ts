import { expect, test } from 'vitest';
import { Warnings } from '../../src/base/warnings.js';

test('a warning is passed on once, and kept in the order of arising', () => {
  const heard = [];
  const warnings = new Warnings((warning) => heard.push(warning));
  warnings.add('b', 'a');
  warnings.add('b', 'c');
  expect(heard).toEqual(['b', 'a', 'c']);
  expect(warnings.all).toEqual(['b', 'a', 'c']);
});
