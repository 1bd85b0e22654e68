import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { rowsOf, workbookParts, zipOf } from './builders.js';
import { fileOf, fixture, folder, load, outcome, read, refusal, signed } from './support.js';

afterEach(() => vi.unstubAllEnvs());

const EXPECTED = ['-128,127,5', '3,-7,1200'];
const BODY = [
  [3, -7, 1200],
  [-128, 127, 5],
];

const book = (rows: string, strings?: string) => zipOf(workbookParts({ Trace: rows }, strings));
const loadSheets = (sheets: Record<string, string>) => load(fileOf(zipOf(workbookParts(sheets))));

test.each(['pandas.xlsx', 'openpyxl.xlsx', 'formulas.xlsx'])(
  '%s is read, also gzipped and under another name',
  async (name) => {
    expect(await outcome(load(fixture(name)))).toEqual([EXPECTED, []]);
    expect(await read(gzipSync(readFileSync(fixture(name))))).toEqual(EXPECTED);
  },
);

test.each([
  ['no header', rowsOf(...BODY)],
  [
    'titles, comments and empty rows',
    rowsOf(['Layer "2",\tall'], [], ['A', 'B', 'Count'], ['# 7 of them'], BODY[0], ['<c s="1"/>'], BODY[1]),
  ],
  ['numbers as text', rowsOf(['a', 'b', 'count'], ['0x03', ' \u22127 ', '1 200'], BODY[1])],
  [
    'formulas',
    rowsOf(
      ['<c t="str"><f>X</f><v>3</v></c>', '<c><f>X</f><v>-7.0</v></c>', '<c s="3"><v>1.2E3</v></c>'],
      BODY[1],
    ),
  ],
  ['formulas that give no text', rowsOf(...BODY, ['<c t="str"><f>""</f><v></v></c>'])],
  [
    'an unused column with gaps and errors',
    rowsOf(['a', 'b', 'count', 'note'], BODY[0], [...BODY[1], '<c t="e"><v>#REF!</v></c>']),
  ],
  ['namespace prefixes', rowsOf(...BODY).replace(/<(\/?)/g, '<$1x:')],
])('%s: as the clean table', async (_, rows) => {
  expect(await outcome(load(fileOf(book(rows))))).toEqual([EXPECTED, []]);
});

test('shared strings are joined from their runs, without their pronunciation', async () => {
  const strings =
    '<si><t>b</t></si><si><t>a</t><rPh><t>ei</t></rPh></si><si><r><t>1</t></r><r><t>&#50;</t></r></si>';
  const [b, a, twelve] = [0, 1, 2].map((index) => `<c t="s"><v>${index}</v></c>`);
  expect(await read(book(rowsOf([b, a], [twelve, 5]), strings))).toEqual(['5,12,1']);
});

test('text holds any width exactly, and numbers up to 2^53 - 1', async () => {
  const rows = rowsOf(['9007199254740993', 9007199254740991]);
  expect(await read(book(rows), signed(64, 64))).toEqual(['9007199254740993,9007199254740991,1']);
});

test.each([
  ['<c s="1"><v>45</v></c>', /holds a date/],
  ['<c s="2"><v>1</v></c>', /holds a date/],
  ['<c t="d"><v>2024-01-02</v></c>', /holds a date/],
  ['<c t="e"><v>#N/A</v></c>', /holds the error "#N\/A"/],
  ['<c t="b"><v>1</v></c>', /TRUE or FALSE/],
  ['<c><f>1+1</f><v/></c>', /formula without a stored value/],
  ['<c><v>9007199254740993</v></c>', /2\^53.*as text/],
  ['<c><v>1.8446744073709552E+19</v></c>', /2\^53.*as text/],
  ['<c><v>1.125</v></c>', /"1.125", which is not a whole number/],
  ['<c><v>NaN</v></c>', /not a number/],
])('%s is refused, in the first row as in any other', async (cell, message) => {
  const first = await refusal(read(book(rowsOf([cell, cell], [1, 2])), signed(128, 128)));
  expect(first).toMatch(message);
  expect(first).toContain('sheet "Trace", row 1: Cell "A1"');
  expect(await refusal(read(book(rowsOf(['a', 'b'], [], [1, cell]))))).toContain('row 3: Cell "B3"');
});

test.each([
  [
    rowsOf([1, 2]) + '<row r="9"><c r="A9"><v>200</v></c><c r="B9"><v>1</v></c></row>',
    /row 9: "200" does not fit/,
  ],
  [rowsOf(['a', 'b', 'count'], [1, '<c r="C2"><v>3</v></c>']), /row 2: Column 2 is empty/],
  [rowsOf([1, 2], [1, 2, 3]), /row 2: .*3 cells/],
  [rowsOf(['3,4'], ['5,6']), /row 1: "3,4" is neither/],
  [rowsOf(['a', 'b']), /No visible sheet holds operand pairs/],
  ['', /No operand pairs/],
  [rowsOf([1, '<c t="s"><v>0</v></c>']), /damaged.*string that is missing/],
  [rowsOf([1, '<c r="A1"><v>2</v></c>']), /damaged.*cell is out of place/],
  [rowsOf([1, '<c r="XFE1"><v>2</v></c>']), /damaged.*cell is out of place/],
  [`${rowsOf([1, 2])}<row r="1"/>`, /damaged.*row is out of place/],
  ['<row><c></row>', /damaged/],
])('refuses %s', async (rows, message) => {
  expect(await refusal(read(book(rows)))).toMatch(message);
});

test.each([
  [rowsOf(['<c><f>X</f><v>0</v></c>', 2]), '0,2,1', /"A1" has a formula whose stored 0/],
  [rowsOf([1234567890123450, 2]), '1234567890123450,2,1', /"A1" may have lost its last digit/],
  [rowsOf([1, 2]).replace('<row', '<row hidden="1"'), '1,2,1', /hidden or filtered/],
  [rowsOf([0, 1]), '0,1,1', /pandas/],
])('warns about %s', async (rows, line, warning) => {
  expect(await outcome(load(fileOf(book(rows)), signed(64, 64)))).toEqual([
    [line],
    [expect.stringMatching(warning)],
  ]);
});

test('the first visible sheet with a table is read, and the others are named', async () => {
  const sheets = {
    Empty: '',
    '.Old': rowsOf([1, 1]),
    Cover: rowsOf(['Version', 3]),
    Data: rowsOf([2, 2]),
    More: rowsOf([3, 3]),
  };
  expect(await outcome(loadSheets(sheets))).toEqual([
    ['2,2,1'],
    [expect.stringContaining('Only the sheet "Data" is read, not ".Old" (hidden), "Cover", "More".')],
  ]);
});

test.each<[string, string | Buffer, RegExp]>([
  ['old.xls', Buffer.from('d0cf11e0a1b11ae1', 'hex'), /old Excel file.*Save it as .xlsx/],
  ['web.xls', '<html><table>', /XML or HTML/],
  ['open.xlsx', readFileSync(fixture('pandas.ods')), /OpenDocument.*Save it as .xlsx/],
  ['binary.xlsb', zipOf({ 'xl/workbook.bin': '' }), /binary workbook/],
  ['trace.zip', zipOf({ 'trace.csv': '1,2' }), /zip archive without a workbook/],
])('%s gets a way out', async (name, content, message) => {
  expect(await refusal(load(fileOf(content, name)))).toMatch(message);
});

test('text that is named .xlsx is read as text', async () => {
  expect(await outcome(load(fileOf('1,2', 'trace.xlsx')))).toEqual([['1,2,1'], []]);
});

describe('limits and damage', () => {
  test('a changed digit fails the checksum', async () => {
    const bytes = book(rowsOf([123, 4]));
    bytes.write('124', bytes.indexOf('123'));
    expect(await refusal(read(bytes))).toContain('checksum');
  });

  test('a truncated workbook is refused', async () => {
    expect(await refusal(read(book(rowsOf([1, 2])).subarray(0, -30)))).toContain('truncated');
  });

  test.each([
    [{ workbookBytes: 1000 }, /takes more than 1,000 bytes/],
    [{ workbookTableBytes: 100 }, /part _rels\/.rels unpacks to more than 100 bytes/],
    [{ workbookParts: 3 }, /more than 3 parts/],
  ])('%j', async (limits, message) => {
    expect(await refusal(load(fixture('pandas.xlsx'), undefined, { limits }))).toMatch(message);
  });

  test('what is unpacked adds up, also where sheets share a part', async () => {
    const parts = workbookParts({ Trace: rowsOf([1, 2]) + ' '.repeat(5000) });
    parts['xl/workbook.xml'] = parts['xl/workbook.xml'].replace(/<sheet .*?>/, (tab) => tab.repeat(30));
    expect(await refusal(read(zipOf(parts), undefined, { limits: { workbookBytes: 100_000 } }))).toContain(
      'unpacks to more than 100,000 bytes',
    );
  });

  test.each([
    ['text in a row', rowsOf(['x'.repeat(40_000), 'y'.repeat(40_000)]), /65,536 characters/],
    ['XML in a row', `<row>${' '.repeat(5e6)}</row>`, /more than 4 MiB/],
    ['nesting', '<a>'.repeat(100), /more than 100 deep/],
  ])('%s is bounded', async (_, rows, message) => {
    expect(await refusal(read(book(rows)))).toMatch(message);
  });

  test.skipIf(process.platform === 'win32')('a missing temporary folder is named', async () => {
    vi.stubEnv('TMPDIR', `${folder}/none`);
    expect(await refusal(load(fixture('pandas.xlsx')))).toMatch(/temporary copy.*TMPDIR/);
  });
});
