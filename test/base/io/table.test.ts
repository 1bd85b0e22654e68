import { describe, expect, it } from 'vitest';
import { columnsOf, rowOf } from '../../../src/base/columns.js';
import { columnsCsv, textColumn, textOf } from '../../../src/base/io/table/csv.js';
import { Wholes } from '../../../src/base/io/table/wholes.js';
import { exhaustiveWorkload } from '../../../src/gates/workload/generate.js';
import { workloadCsv } from '../../../src/gates/workload/write.js';
import { randomOf, times } from '../../support/random.js';

const linesOf = (columns) => textOf(columnsCsv(columns)).split('\n').slice(1, -1);

describe('numbers are printed as JavaScript prints them', () => {
  function expectPrinted(numbers: Iterable<number>) {
    const values = Float64Array.from(numbers).filter(Number.isFinite);
    const printed = linesOf({ x: { values } });
    expect(printed).toHaveLength(values.length);
    expect([...values].filter((value, at) => printed[at] !== String(value))).toEqual([]);
  }

  function withNeighbours(values: number[]) {
    const bits = new BigInt64Array(Float64Array.from(values).buffer);
    return new Float64Array(BigInt64Array.from([...bits].flatMap((one) => [one - 1n, one, one + 1n])).buffer);
  }

  it('at every power of two and of ten, and beside it', () => {
    expectPrinted(withNeighbours(times(2098, (at) => 2 ** (at - 1074))));
    expectPrinted(withNeighbours(times(632, (at) => Number(`1e${at - 323}`))));
    expectPrinted([0, -0, -1, -0.5, Number.MAX_VALUE, ...times(200, (at) => at * Number.MIN_VALUE)]);
  });

  it('for random bits, short decimals and quotients', () => {
    const random = randomOf(1);
    expectPrinted(
      new Float64Array(Int32Array.from(times(100_000, () => random.int(-(2 ** 31), 2 ** 31 - 1))).buffer),
    );
    expectPrinted(times(20_000, () => Number(`${random.int(1, 99_999)}e${random.int(-30, 30)}`)));
    expectPrinted(times(20_000, () => (random.int(0, 2 ** 40) * 2 ** random.int(0, 40)) / 65_536));
  });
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
  ])('keeps %j a text, wherever it stands', (text, field) => {
    for (const place of [0, 1, 4096, 4999]) {
      const texts = times(5000, (row) => `t${row}`);
      expect(linesOf({ text: textColumn(texts.with(place, text)) })).toEqual(texts.with(place, field));
    }
  });

  it('keeps apart two halves of a character', () => {
    expect(linesOf({ text: textColumn(['a\ud83d', '\ude00b', 'c']) })).toEqual(['a\ufffd', '\ufffdb', 'c']);
  });

  it('takes a text that is longer than a chunk', () => {
    const texts = ['a', 'b'.repeat(2 ** 20), 'c'];
    expect(linesOf({ text: textColumn(texts) })).toEqual(texts);
  });

  it('of a large workload has one header and every pair', () => {
    const lines = textOf(workloadCsv(exhaustiveWorkload({ widths: [9, 9], signed: true }))).split('\n');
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
