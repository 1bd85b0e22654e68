import { describe, expect, it } from 'vitest';
import { columnsOf, rowOf } from '../../../src/base/columns.js';
import { columnsCsv, textColumn, textOf } from '../../../src/base/io/csv.js';
import { Wholes } from '../../../src/base/wholes.js';
import { exhaustiveWorkload } from '../../../src/gates/workload/generate.js';
import { workloadCsv } from '../../../src/gates/workload/write.js';
import { randomOf, times } from '../../support/random.js';
import { integerOperands } from '../../../src/gates/numbers/operands.js';

const linesOf = (columns) => textOf(columnsCsv(columns)).split('\n').slice(1, -1);

it('numbers are printed with the fewest digits that read back', () => {
  const values = Float64Array.of(-0, -0.5, 0.1 + 0.2, 1e-7, 2 ** 53, 1e21);
  expect(linesOf({ x: { values } }).join()).toBe('0,-0.5,0.30000000000000004,1e-7,9007199254740992,1e+21');
});

describe('a table', () => {
  it('has a header, and an empty field for NaN', () => {
    const name = { ...textColumn(['x', 'y']), values: Float64Array.of(1, NaN, 0) };
    expect(textOf(columnsCsv({ name, size: { values: Float64Array.of(NaN, 2.5, -3) } }))).toBe(
      'name,size\ny,\n,2.5\nx,-3\n',
    );
  });

  it.each([
    ['=1+1', "'=1+1"],
    ['-a', "'-a"],
    ['\u00a0a', "'\u00a0a"],
    ['a,"b"', '"a,""b"""'],
    ['größe 漢 😀', 'größe 漢 😀'],
    ['', ''],
  ])('keeps %j a text', (text, field) => {
    expect(linesOf({ text: textColumn(['x', text]) })).toEqual(['x', field]);
  });

  it('takes a text that is longer than a chunk', () => {
    const texts = ['a', 'b'.repeat(2 ** 20), 'c'];
    expect(linesOf({ text: textColumn(texts) })).toEqual(texts);
  });

  it('of a large workload has one header and every pair', () => {
    const lines = textOf(workloadCsv(exhaustiveWorkload(integerOperands([9, 9], true)))).split('\n');
    const pairs = times(2 ** 18, (at) => `${(at >> 9) - 256},${(at & 511) - 256},1`);
    expect(lines.join() === ['a,b,count', ...pairs, ''].join()).toBe(true);
  });
});

describe('whole numbers', () => {
  const random = randomOf(2);
  // Just above a tie, rounding the upper words first would end on the wrong side.
  const aboveTie = (((1n << 53n) + 1n) << 64n) + 1n;
  const values = [
    0n,
    7n,
    7n,
    aboveTie,
    ...times(500, () => random.big(0n, 1n << BigInt(random.int(1, 160)))),
  ];
  const wholes = Wholes.from(values);

  it('are kept, printed and rounded as BigInts are', () => {
    expect(values.map((_, row) => wholes.at(row))).toEqual(values);
    expect(linesOf({ x: wholes.toColumn() })).toEqual(values.map(String));
    expect([...wholes.rounded()]).toEqual(values.map(Number));
    expect(wholes.largest()).toBe(values.reduce((x, y) => (x > y ? x : y)));
  });
});

it('rows come back from their columns', () => {
  const rows = [1, 2].map((n) => ({ n, big: 3n ** BigInt(40 * n), inner: { half: n / 2, none: null } }));
  expect([0, 1].map((row) => rowOf(columnsOf(rows), row))).toEqual(rows);
});
