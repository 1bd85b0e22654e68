import { existsSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { packagePath } from '../../../src/base/package.js';
import { fileOf, linesOf, load, outcome, refusal, signed, unsigned } from './support.js';
import type { Signature } from '../../../src/gates/numbers/operands.js';

const EXPECTED = ['-16,20,1', '10,3,1'];

const loadHex = (content: string | Buffer, signature?: Signature, name = 'trace.hex') =>
  load(fileOf(content, name), signature);

test.each<[string, string | Buffer]>([
  ['one line', '0a 03 f0 14 '],
  ['a pair on each line', '0A\t03\r\n\r\nF0 14\r\n'],
  ['a word on each line', '0a\r03\rf0\r14'],
  ['comments and addresses', '// 0x00000000\n@0 0a/* 11\n22 */03// 33 /*\n# 44\n@02 0xf0 1_4'],
  ['words wider than the port', '0000000a 00000003 fffffff0 00000014'],
  ['UTF-16', Buffer.from('\ufeff0a 03 f0 14', 'utf16le')],
])('%s', async (_, content) => {
  expect(await outcome(loadHex(content))).toEqual([EXPECTED, []]);
});

test('the name decides where the digits could be decimal', async () => {
  expect(await outcome(loadHex(gzipSync('10 20'), undefined, 'T.HEX.gz'))).toEqual([['16,32,1'], []]);
  expect(await outcome(loadHex('10 20\n1e2 30', undefined, 't.txt'))).toEqual([['10,20,1', '100,30,1'], []]);
  expect(await refusal(loadHex('f1 f2\n10 20', undefined, 't.txt'))).toContain('neither a header nor a row');
});

test('the content decides where they cannot, with a warning', async () => {
  expect(await outcome(loadHex('0a 03 f0 14 '.repeat(50_000), undefined, 'stimulus'))).toEqual([
    ['-16,20,50000', '10,3,50000'],
    [expect.stringContaining('read as hexadecimal')],
  ]);
});

test.each([
  ['f0 14', signed(32, 32), '-16,20,1', /8 bits .*sign-extended to the 32 bits of a/],
  ['70 14', signed(32, 32), '112,20,1', undefined],
  ['f0 14', unsigned(32, 32), '240,20,1', undefined],
  ['3ff fff', signed(10, 10), '-1,-1,1', undefined],
  ['f0 a', signed(8, 8), '-16,10,1', /differ in length/],
  ['f0 a', signed(32, 32), '240,10,1', /differ in length/],
])('%s on %j is %s', async (content, signature, line, warning) => {
  expect(await outcome(loadHex(content, signature))).toEqual([
    [line],
    warning ? [expect.stringMatching(warning)] : [],
  ]);
});

test('the words of an 8bit-nvdla file hold two lanes', async () => {
  expect(await outcome(loadHex('0af0 0314 ', undefined, 't.8bit-nvdla.hex'))).toEqual([EXPECTED, []]);
  expect(await outcome(loadHex('0af0 0314 ', signed(16, 16), 't.16bit-nvdla.hex'))).toEqual([
    ['2800,788,1'],
    [],
  ]);
  expect(await refusal(loadHex('0a 03', undefined, 't.8bit-nvdla.hex'))).toContain('should have 4 digits');
});

test('--swap exchanges the words', async () => {
  expect(await outcome(load(fileOf('7f 01', 't.hex'), signed(4, 8), { swap: true }))).toEqual([
    ['1,127,1'],
    [],
  ]);
});

test('long lines may be a table, and get a warning', async () => {
  expect((await loadHex('01 02 03 04\n01 02 03 04')).warnings).toEqual([
    expect.stringContaining('not as columns'),
  ]);
});

test.each([
  ['0a 03\nf0\n', /line 2: The last a has no b/],
  ['0a 03 f0', /line 1: The last a has no b/],
  ['0a 03 01\nf0 14 01\n', /line 1: .*three words/],
  ['0001 0001\n00f0 0001\n0001 0001', /line 2: "0x00f0" does not fit a.*8bit-nvdla/],
  ['0a 03\r\nxx 14', /line 2: "xx" has unknown bits/],
  ['3,-7', /line 1: .*name the file .csv/],
  ['a b\n0a 03', /line 1: "a b" may be a header/],
  ['0a 03 @10 f0 14', /"@10" skips/],
  ['0a 03 /* f0 14', /inside a comment/],
  [':020000040800F2', /Intel HEX/],
  ['// nothing', /no operands/],
])('refuses %j', async (content, message) => {
  expect(await refusal(loadHex(content))).toMatch(message);
});

test('a long file that is cut inside its last word is refused', async () => {
  expect(await refusal(loadHex(`${'0a 03\n'.repeat(1000)}f0 1`))).toMatch(
    /line 1001: "1" should have 2 digits/,
  );
});

test('the length of a word is bounded', async () => {
  expect(await refusal(loadHex('0'.repeat(2 ** 22 + 1)))).toContain('longer than 4 MiB');
});

const SAMPLES = packagePath('../shared/data/finjenv');

describe.skipIf(!existsSync(SAMPLES))("finjenv's operands", () => {
  const names = ['lenet5', 'resnet18', 'resnet50', 'random8', 'random16', 'random32'];
  test.each(names)('%s loads, and reads the same as a stimulus', async (name) => {
    const bits = Number(/^random(\d+)/.exec(name)?.[1] ?? 8);
    const size = name === 'random8' ? 9289 : 10_000;
    const path = `${SAMPLES}/${name}_sample.csv`;
    const csv = await load(path, signed(bits, bits));
    expect(csv).toMatchObject({ workload: { size, operations: 10_000 }, warnings: [] });
    const words = readFileSync(path, 'utf8')
      .trim()
      .split(/[,\s]+/)
      .map((value) =>
        BigInt.asUintN(bits, BigInt(value))
          .toString(16)
          .padStart(bits / 4, '0'),
      );
    expect(await outcome(loadHex(words.join(' '), signed(bits, bits)))).toEqual([linesOf(csv.workload), []]);
  });
});
