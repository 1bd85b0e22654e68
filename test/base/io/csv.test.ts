import { parseString } from 'fast-csv';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { csvRows, fieldText, textField } from '../../../src/base/io/csv.js';

test('reads quoted commas, quotes and line breaks as fast-csv does', async () => {
  const text = 'x,y\nplain,\n"a,b","say ""hi"""\n"two\nlines",\n,"last"';
  expect([...csvRows(text)]).toEqual(await parseString(text, { headers: true }).toArray());
});

test('reads back any name that it wrote', () => {
  const name = fc.string({ unit: fc.constantFrom(...'a",\n\'= ;é') });
  fc.assert(
    fc.property(fc.array(fc.tuple(name, name)), (rows) => {
      const text = `x,y\n${rows.map((row) => `${row.map(textField).join()}\n`).join('')}`;
      expect([...csvRows(text)].map(({ x, y }) => [fieldText(x), fieldText(y)])).toEqual(rows);
    }),
  );
});

test.each([
  ['x,y\n1,2\n3\n', 'row 2 has 1 fields, not 2'],
  ['x,y\n"1,2\n', 'row 1 has 1 fields, not 2'],
])('refuses %j', (text, message) => {
  expect(() => [...csvRows(text)]).toThrow(message);
});
