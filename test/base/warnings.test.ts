import { expect, test } from 'vitest';
import { foldRepeats, Warnings } from '../../src/base/warnings.js';

test('a warning is passed on once, and kept in the order of arising', () => {
  const heard = [];
  const warnings = new Warnings((warning) => heard.push(warning));
  warnings.add('b', 'a');
  warnings.add('b', 'c');
  expect(heard).toEqual(['b', 'a', 'c']);
  expect(warnings.all).toEqual(['b', 'a', 'c']);
});

test('many warnings that differ only in their line become one', () => {
  const at = (text: string, ...lines: number[]) => lines.map((line) => `m.v:${line}: ${text}`);
  expect(foldRepeats([...at('many', 1, 2), 'alone', ...at('few.', 3, 4, 5), ...at('many', 6, 7, 8)])).toEqual(
    ['m.v:1: many. The same at m.v:2, m.v:6 and 2 more.', 'alone', ...at('few.', 3, 4, 5)],
  );
});
