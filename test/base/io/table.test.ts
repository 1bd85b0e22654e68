import { expect, test } from 'vitest';
import { Messages } from '../../../src/base/io/messages.js';
import { readNamedTable, type Row } from '../../../src/base/io/named-table.js';
import { decodeStream, decodeText } from '../../../src/base/io/text.js';
import { parseYaml } from '../../../src/base/io/yaml.js';

async function* byteByByte(bytes: Buffer) {
  for (const byte of bytes) yield Buffer.of(byte);
}

/** Each row after its line. */
async function rowsOf(content: string | Buffer): Promise<string[][]> {
  const messages = new Messages('t.csv');
  const rows: string[][] = [];
  const readRow = ({ cells }: Row) => void rows.push([String(messages.line), ...cells]);
  const readerUnder = (titles: readonly string[]) => (titles.join() === 'name,note' ? readRow : undefined);
  await readNamedTable(decodeStream(byteByByte(Buffer.from(content))), { readerUnder }, messages);
  return rows;
}

const TEXT = 'name,note\r\nGröße 😀,1\rx,2\n';

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['UTF-16 big-endian', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
])('%s is decoded alike, whole or in pieces', async (_, bytes) => {
  expect(decodeText(bytes)).toBe('name,note\nGröße 😀,1\nx,2\n');
  expect(await rowsOf(bytes)).toEqual([
    ['2', 'Größe 😀', '1'],
    ['3', 'x', '2'],
  ]);
});

test.each([
  'Title\nname,note\n x , y ',
  'sep=:\nname:note\nx:y\n::\n',
  '# log\n name   note\nx\ty\n',
  '\n"name";"note"\n"x";"y";;\n\ufeffname;note\n',
  'name|note\n// log\nx|y\x1a',
])('%j has one row', async (text) => {
  expect(await rowsOf(text)).toEqual([['3', 'x', 'y']]);
});

test('a quoted cell keeps its lines, and its row has the number of the first', async () => {
  expect(await rowsOf('name,note\nx,"one\n\n# two, ""2"""\ny,z')).toEqual([
    ['2', 'x', 'one\n\n# two, "2"'],
    ['5', 'y', 'z'],
  ]);
});

test.each(['name,note\nx,"open\ny,z', 'name,note\n"x"y,z'])('the quotes of %j are refused', (text) =>
  expect(rowsOf(text)).rejects.toThrow('t.csv, line 2: The quotes'),
);

test('YAML in Windows-1252 may have accents only in its comments', () => {
  const parsed = (text: string) => parseYaml(decodeText(Buffer.from(text, 'latin1')), 'd.yaml', 'a file');
  expect(parsed('# Größe\nname: size # é').content).toEqual({ name: 'size' });
  expect(() => parsed('top: x\nname: Größe')).toThrow(/d.yaml:2: .* not in UTF-8. Save the file as UTF-8/);
});
