import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { npyOf } from './builders.js';
import { fileOf, fixture, load, outcome, read, refusal, signed } from './support.js';

test.each(['int16.npy', 'fortran.npy', 'half.npy', 'fields.npy'])(
  '%s is read, also gzipped and under another name',
  async (name) => {
    const expected = ['-128,127,5', '3,-7,1200'];
    expect(await outcome(load(fixture(name)))).toEqual([expected, []]);
    expect(await read(gzipSync(readFileSync(fixture(name))))).toEqual(expected);
  },
);

test.each([
  'b1 01 00 1,0',
  'i1 80 7f -128,127',
  'u1 80 ff 128,255',
  'i2 fffe 0102 -2,258',
  'u2 fffe 0102 65534,258',
  'i4 80000000 00000102 -2147483648,258',
  'u4 80000000 00000102 2147483648,258',
  'i8 8000000000000001 0020000000000001 -9223372036854775807,9007199254740993',
  'u8 ffffffffffffffff 0000000000000102 18446744073709551615,258',
  'f2 c700 8000 -7,0',
  'f4 c0e00000 43810000 -7,258',
  'f8 c01c000000000000 4070200000000000 -7,258',
])('%s is exact in both byte orders', async (line) => {
  const [type, a, b, pair] = line.split(' ');
  const reversed = Buffer.concat([a, b].map((hex) => Buffer.from(hex, 'hex').reverse()));
  for (const file of [npyOf(`'>${type}'`, '(1, 2)', a + b), npyOf(`'<${type}'`, '(1, 2)', reversed)]) {
    expect(await outcome(load(fileOf(file), signed(65, 65)))).toEqual([[`${pair},1`], []]);
  }
});

test.each([false, true])('rows stay whole across chunks and blocks (Fortran order: %s)', async (byColumn) => {
  const rows = 100_000;
  const data = new Int32Array(3 * rows);
  for (let row = 0; row < rows; row++) {
    [row % 2, -(row % 2), 3].forEach(
      (value, column) => (data[byColumn ? column * rows + row : 3 * row + column] = value),
    );
  }
  const file = npyOf("'<i4'", `(${rows}, 3)`, Buffer.from(data.buffer), { byColumn });
  expect(await read(file)).toEqual(['0,0,150000', '1,-1,150000']);
});

test('fields may have titles and Unicode names, and give an addend', async () => {
  const descr = `[(('Größe', 'c'), '|i1'), ("it's (x)", '|S1'), ('b', '|i1'), ('a', '|i1'), ('n', '|u1')]`;
  expect(await read(npyOf(descr, '(1L,)', '05 41 02 03 04', { version: 3 }), signed(8, 8, 8))).toEqual([
    '3,2,5,4',
  ]);
});

test.each([
  [
    "'>f4'",
    '(1, 2)',
    '5f000000 00000000',
    '9223372036854775808,0,1',
    /row 1: 9223372036854775808 may have been rounded/,
  ],
  ["[('f0', '|i1'), ('f1', '|i1')]", '(1,)', '01 02', '1,2,1', /"f0" is read as a/],
])('warns about %s', async (descr, shape, data, line, warning) => {
  expect(await outcome(load(fileOf(npyOf(descr, shape, data)), signed(65, 65)))).toEqual([
    [line],
    [expect.stringMatching(warning)],
  ]);
});

test.each([
  ["'|i1'", '(2, 4)', '0102030405060708', /\(2, 4\).*array\.T/],
  ["'|i1'", '(4,)', '01020304', /\(4\).*column_stack/],
  ["'|i1'", '(1, 1, 2)', '0102', /\(1, 1, 2\)/],
  ["'|i1'", '()', '01', /shape \(\)/],
  ["'|i1'", '(0, 2)', '', /No operand pairs/],
  ["'|i1'", '(2, 2)', '010203', /truncated/],
  ["'|i1'", '(999999999999, 2)', '0102', /truncated/],
  ["'|i1'", '(1, 2)', '010203', /goes on after its 1 rows/],
  ["'|i1'", '(-1, 2)', '', /header.*damaged/],
  ["'|i1'", '(2, 3)', '010101 0505ff', /row 2: .*negative/],
  ["'|u1'", '(2, 2)', '0101 01c8', /row 2: "200" does not fit b/],
  ["'>f2'", '(1, 2)', '3400 0000', /row 1: "0.25" is not a whole number/],
  ["'>f2'", '(1, 2)', '0001 0000', /row 1: .* is not a whole number/],
  ["'>f2'", '(1, 2)', '7e00 0000', /row 1: "NaN"/],
  ["'>f2'", '(1, 2)', 'fc00 0000', /row 1: "-Infinity"/],
  ["'<f16'", '(1, 2)', '', /each kind of machine.*astype/],
  ["'<c8'", '(1, 2)', '', /neither integers nor floats/],
  ["'=i4'", '(1, 2)', '', /no byte order/],
  ["[('f0', '|i1'), ('f1', '|i1'), ('f2', '|i1')]", '(1,)', '010203', /which two columns/],
  ["[('a', '|i1', (2,)), ('b', '|i1')]", '(1,)', '010203', /several values/],
  ["[('a', '|i1'), ('b', '|i1')]", '(2, 2)', '', /ravel/],
  ["[('a', '|i1'), ('b', '|i1'), ('note', '|S65535')]", '(1,)', '', /row is longer than 65,536 bytes/],
])('refuses %s %s %s', async (descr, shape, data, message) => {
  expect(await refusal(read(npyOf(descr, shape, data)))).toMatch(message);
});

test('pickles, archives and endless headers are refused', async () => {
  expect(await refusal(load(fixture('objects.npy')))).toContain('pickled');
  expect(await refusal(load(fixture('arrays.npz')))).toContain('numpy.save');
  expect(await refusal(read(Buffer.from('8004958d', 'hex')))).toContain('pickle');
  expect(await refusal(read(npyOf(' '.repeat(70_000), '(1, 2)', '', { version: 2 })))).toContain(
    'header is longer than 65,536 bytes',
  );
});

test.each(['int16.npy', 'fortran.npy'])('%s cut at any byte is refused', async (name) => {
  const whole = readFileSync(fixture(name));
  for (let length = 6; length < whole.length; length++) {
    expect(await refusal(read(whole.subarray(0, length)))).toContain('truncated');
  }
});
