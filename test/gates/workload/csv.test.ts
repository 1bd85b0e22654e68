import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { fileOf, linesOf, load, read, refusal, signed, unsigned } from './support.js';

const CLEAN = 'a,b,count\n3,-7,1200\n-128,127,5\n';
const BODY = '3,-7,1200\n-128,127,5\n';
const EXPECTED = ['-128,127,5', '3,-7,1200'];

test.each<[string, string | Buffer]>([
  ['no header', BODY],
  ['no last line end', CLEAN.trim()],
  ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
  ['CR', CLEAN.replaceAll('\n', '\r')],
  ['aligned columns', '   a    b  count\n   3   -7   1200\n-128\t127      5 \n'],
  [
    'a spreadsheet',
    '\ufeffLayer 2;;\r\n;;\r\nCount;A;B\r\n1199; 3;-7\r\n\r\n5;-128;127,0\r\n1;+3;\u22127\r\n',
  ],
  ['bit patterns', '# log\nweight\tactivation\tcount\n0x03\t0xF9\t12e2\n0b1000_0000\t0X7f\t5'],
  ['UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
  ['UTF-16 big-endian', Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16()],
  ['Windows-1252', Buffer.from('Größe\na;b;count;Nº\n# geprüft\n3;-7;1200;é\n-128;127;5;', 'latin1')],
  ['Ctrl-Z at the end', `${CLEAN.trim()}\x1a`],
  ['gzip in two members', Buffer.concat([gzipSync(CLEAN.slice(0, 15)), gzipSync(CLEAN.slice(15))])],
  ['a sep= line', `sep=:\n${CLEAN.replaceAll(',', ':')}`],
  ['an index', ',a,b,count\n0,3,-7,1200\n1,-128,127,5\n'],
  ['the index and column numbers of pandas', ',0,1,2\n0,3,-7,1200\n1,-128,127,5\n'],
  ['two such files joined', ',0,1,2\n0,3,-7,1200\n,0,1,2\n0,-128,127,5\n'],
  ['the value counts of pandas', `0,1,count\n${BODY}`],
  ['empty columns at the left', ';;3;-7;1200\n;;-128;127;5\n'],
  ['a header in a comment', '# 2 rows\n# count b a\n1200,-7,3\n5,127,-128\n'],
  ['a comment in prose', `# a and b\n${BODY}`],
  ['titles that resemble a header', `Weight activation counts\nRun 3, weights, activations\n${CLEAN}`],
  ['a weight beside a and b', `a,b,weight\n${BODY}`],
  ['quotes and notes', '"a","b","count","note"\n3,-7,"1,200","x, ""y""\n1,1,1,\nz"\n"-128","127",5,\n'],
  ['joined files', 'a,b,count\n3,-7,1200\n\ufeffa,b,count\n-128,127,5\n'],
  ['trailing separators and a count of 0', 'a,b,count,\n3,-7,1200,\n9,9,0,\n-128,127,5,,\n'],
])('%s reads as the clean file does, without warnings', async (_, content) => {
  const { workload, warnings } = await load(fileOf(content));
  expect([linesOf(workload), warnings]).toEqual([EXPECTED, []]);
});

test.each([
  [',', '"1,500"', '1500'],
  [',', '17.000', '17'],
  [',', '"1,234,567.00"', '1234567'],
  [',', '-3.000000000000000000e+00', '-3'],
  [',', '９', '9'],
  [',', '-0x10', '-16'],
  [',', '9007199254740993', '9007199254740993'],
  [',', '9.223372036854775807e18', '9223372036854775807'],
  [',', '0xFFFFFFFFFFFFFFFF', '-1'],
  [',', '0xFF', '255'],
  [';', '1.234.567', '1234567'],
  [';', '1.500,0', '1500'],
  [';', "1'500", '1500'],
  [';', '1,500E+03', '1500'],
])('between "%s", %s is %s', async (separator, cell, value) => {
  expect(await read(`a${separator}b\n${cell}${separator}0`, signed(64, 8))).toEqual([`${value},0,1`]);
});

test.each([
  ['a,b\n3,4\n200,1', /line 3: "200" .*-128 to 127.*--unsigned/],
  ['a,b\r\n3,4\r\n\r\n1,-129', /line 4: "-129" does not fit b/],
  ['a,b\n3,4\n0x100,1', /line 3: "0x100" does not fit/],
  ['a,b\n3,4\n0.25,1', /line 3: "0.25" is not a whole number/],
  ['a,b\n3,4\n1.0000000000000000001,1', /line 3: .* not a whole number/],
  ['a,b\n3,4\n1e999999999,1', /line 3: .* not a number/],
  ['a,b\n3,4\n2²,1', /line 3: .* not a number/],
  ['a;b;count\n3;4;1.000', /line 2: "1.000" may have a decimal mark/],
  ['a\tb\tcount\n3\t4\t1,500', /line 2: "1,500" may have a decimal mark/],
  ['a,b,count\n1,1,1\n3,4,1,500', /line 3: .* 4 cells/],
  ['a,b,count\n1,1,1\n3,4', /line 3: .* 2 cells/],
  ['a b note\n1 1 x\n3 4 \n', /line 3: .* 2 cells/],
  ['a,b,count\n1,1,1\n3,4,', /line 3: Column 3 is empty/],
  ['a,b,count\n1,1,1\n3,4,-1', /line 3: .* negative/],
  ['a,b\n1,1\n#N/A,4', /line 3: "#N\/A" is not a number/],
  ['a,b\nfoo,bar\n1,1', /line 2: "foo,bar"/],
  ['3x,4\n5,6', /line 1: "3x,4"/],
  ['O,4\n5,6', /line 1: "O,4"/],
  ['NaN,NaN\n5,6', /line 1: "NaN,NaN"/],
  ['FF,AB\n10,11', /line 1: "FF,AB"/],
  ['3\n5,6', /line 1: "3"/],
  ['0,1,2,3', /line 1: .*4 columns and no header/],
  ['a,b,cout\n1,2,3', /line 1: .*"cout" may hold the counts/],
  ['a,b,A\n1,2,3', /line 1: .*"a" and "A" mean the same/],
  ['a,count\n1,2', /line 1: .*which two columns/],
  ['a,b,note\n1,2,"open\n3,4,x\n', /line 2: The quotes/],
  ['a,b\n1,2\n"3"4,5\n', /line 3: The quotes/],
  ['1,1,9007199254740991\n2,2,1', /line 2: .*2\^53 - 1/],
  ['\x01\x02\0\0', /This is not text/],
  [`${'1,2\n'.repeat(2000)}# \0\0`, /line 2001: This is not text/],
  [',5,6\n1,2,3', /line 2: .*empty in the first row/],
  [',5,600\n1,2,3', /line 1: .*Column 2 is read as a/],
  ['NaN\t4\n5\t6', /line 1: "NaN \| 4"/],
  [',0,1\n,3,4', /line 1: .*a row or the column numbers of pandas/],
  ['0,3,-7\n1,5,6', /line 1: .*negative.*header index,a,b/],
  ['1,3,7\n2,5,6\n3,1,-1', /line 3: .*negative.*header index,a,b/],
  ['', /No operand pairs/],
  ['a,b\n', /No operand pairs/],
  ['1,2,0\n', /No operand pairs/],
])('refuses %j', async (content, message) => {
  const text = await refusal(read(content));
  expect(text).toMatch(message);
  expect(text).toContain('trace.csv');
});

test.each([
  ['left,right\n1,2', ['1,2,1'], /line 1: Column "left" is read as a/],
  ['activation,weight\n1,2', ['2,1,1'], /Column "weight" is read as a.*--swap/],
  ['My trace\n1,2', ['1,2,1'], /line 1: "My trace" is skipped/],
  ['a,b\n1,2\n#3,4', ['1,2,1'], /line 3: "#3,4" is skipped/],
  ['a,b,c\n1,2,3', ['1,2,1'], /addend column is not used/],
  ['a,b,Anzahl\n1,2,\n1,2,7', ['1,2,2'], /"Anzahl" is not used/],
  ['1,2\n0011,0010', ['1,2,1', '11,10,1'], /line 2: "0011" is read as "11"/],
  ['1.23457E+08,2', ['123457000,2,1'], /rounded for display/],
  ['0,1\n3,4', ['0,1,1', '3,4,1'], /line 1: "0,1" is read as a row.*pandas/],
  ['0,1,2\n3,4,5', ['0,1,2', '3,4,5'], /line 1: "0,1,2" is read as a row.*pandas/],
  [',0,1\n7,3,4', ['3,4,1'], /line 1: ",0,1" is read as a header/],
  ['0,5,6\n1,7,8\n2,9,1', ['0,5,6', '1,7,8', '2,9,1'], /add the header index,a,b/],
])('warns about %j', async (content, lines, warning) => {
  const { workload, warnings } = await load(fileOf(content), signed(32, 32));
  expect([linesOf(workload), warnings]).toEqual([lines, [expect.stringMatching(warning)]]);
});

describe('other encodings', () => {
  test.each(['trace.csv', 'trace.hex', 'trace.vcd'])(
    'UTF-16 without a mark is refused in %s',
    async (name) => {
      const loading = load(fileOf(Buffer.from('10 11', 'utf16le'), name));
      expect(await refusal(loading)).toMatch(/UTF-16 without a byte-order mark. Save the file as UTF-8/);
    },
  );

  test('a dash of Windows-1252 before a number is refused', async () => {
    const saved = Buffer.from('a;b\n1;2\n3;\x967', 'latin1');
    expect(await refusal(read(saved))).toMatch(/line 3: .*not in UTF-8. Save the file as UTF-8/);
  });

  test('its no-break space between thousands is read, with a warning', async () => {
    const { workload, warnings } = await load(fileOf(Buffer.from('3;-7;1\xa0200', 'latin1')));
    expect([linesOf(workload), warnings]).toEqual([['3,-7,1200'], [expect.stringContaining('not in UTF-8')]]);
  });
});

test('an index with gaps is noticed, and one that outgrows the port is named', async () => {
  const indexed = (rows: number, step: number) =>
    Array.from({ length: rows }, (_, row) => `${row * step},5,6\n`).join('');
  expect((await load(fileOf(indexed(10, 3)))).warnings).toEqual([expect.stringContaining('index,a,b')]);
  expect(await refusal(read(indexed(200, 1)))).toMatch(/line 129: "128" does not fit.*index,a,b/);
});

test('a negative value on an unsigned circuit suggests --signed', async () => {
  expect(await refusal(read('1,1\n-1,1', unsigned(8, 8)))).toMatch(/line 2: "-1" .*0 to 255.*--signed/);
});

test('line numbers stay right across chunks', async () => {
  // A line of 5 bytes puts the end of a chunk between CR and LF.
  expect(await refusal(read(`${'1,2\r\n'.repeat(300_000)}1,x`))).toContain('line 300001:');
});

describe('limits and damage', () => {
  test('a gzip file cut at any byte is refused', async () => {
    const packed = gzipSync(CLEAN);
    for (let length = 2; length < packed.length; length++) {
      expect(await refusal(read(packed.subarray(0, length)))).toContain('truncated gzip');
    }
  });

  test.each(['1,2,3\n', '\0\0more'])('%j after a gzip file is refused', async (tail) => {
    expect(await refusal(read(Buffer.concat([gzipSync(CLEAN), Buffer.from(tail)])))).toContain('gzip');
  });

  test.each([70_000, 3_000_000])('a line of %i bytes is refused', async (length) => {
    expect(await refusal(read(`1,2\n1,2${' '.repeat(length)}\n`))).toMatch(/line 2: .*65,536 characters/);
  });

  test('the unpacked size is bounded', async () => {
    const packed = gzipSync('1,2\n'.repeat(250));
    expect(await read(packed, undefined, { limits: { unpackedBytes: 1000 } })).toEqual(['1,2,250']);
    expect(await refusal(read(packed, undefined, { limits: { unpackedBytes: 999 } }))).toContain(
      'unpacks to more than 999 bytes',
    );
  });

  test('distinct pairs are bounded, and repeats are not', async () => {
    const options = { limits: { pairs: 2 } };
    expect(await read('1,1\n2,2\n1,1\n', undefined, options)).toEqual(['1,1,2', '2,2,1']);
    expect(await refusal(read('1,1\n2,2\n3,3\n', undefined, options))).toMatch(
      /line 3: .*more than 2 distinct/,
    );
  });

  test('titles are bounded', async () => {
    expect(await read(`${'Title\n'.repeat(100)}a,b\n1,2`)).toEqual(['1,2,1']);
    expect(await refusal(read(`${'Title\n'.repeat(101)}a,b\n1,2`))).toContain('neither a header');
  });

  test('the lines of a quoted cell are bounded', async () => {
    const withNote = (lines: number) => `a,b,note\n1,2,"${'x\n'.repeat(lines - 1)}"`;
    expect(await read(withNote(50))).toEqual(['1,2,1']);
    expect(await refusal(read(withNote(51)))).toContain('line 2: The quotes');
  });

  test('endless empty lines are refused', async () => {
    expect(await refusal(read(gzipSync(`1,2${'\n'.repeat(3e6)}`)))).toContain('hold no data');
  });

  test.each([...'1 ,"#(.a'])('a long run of %j is dealt with promptly', async (character) => {
    const run = character.repeat(60_000);
    const start = performance.now();
    await refusal(read(`x${run}x\n${run}x,1\nx`));
    expect(performance.now() - start).toBeLessThan(10_000);
  });
});

describe('a third column without a header', () => {
  const warningsOf = async (text: string) => (await load(fileOf(text))).warnings;

  test.each([
    ['3,4,12\n5,6,30\n7,0,0\n9,9,81\n', 'a × b'],
    ['-3,-4,12.0\n0x05,6,30\n', 'a × b'],
    ['3,4,7\n-5,6,1\n', 'a + b'],
  ])('gets a warning if it is the result: %j', async (text, result) => {
    expect(await warningsOf(text)).toEqual([expect.stringContaining(`third column equals ${result}`)]);
    expect(await warningsOf(`a,b,count\n${text}`)).toEqual([]);
  });

  test.each(['3,4,12\n5,6,31\n', '3,4,12\n5,6,11\n', '1,1,1\n'])('gets none as %j', async (text) => {
    expect(await warningsOf(text)).toEqual([]);
  });

  test('is named as the cause of a negative count', async () => {
    expect(await refusal(read('3,4,12\n-5,6,-30\n'))).toContain('add the header a,b,result');
    expect(await read('a,b,result\n3,4,12\n-5,6,-30\n')).toEqual(['-5,6,1', '3,4,1']);
  });
});
