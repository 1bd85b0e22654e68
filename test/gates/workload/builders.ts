import { crc32 } from 'node:zlib';

type Parts = Record<string, string | Buffer>;

/** Little-endian fields, each as [bytes, value]. */
function fields(...pairs: [number, number][]): Buffer {
  return Buffer.concat(
    pairs.map(([bytes, value]) => Buffer.from(BigUint64Array.of(BigInt(value)).buffer, 0, bytes)),
  );
}

/** A zip archive without compression, after sections 4.3.7, 4.3.12 and 4.3.16 of PKWARE's APPNOTE. */
export function zipOf(parts: Parts): Buffer {
  let [files, directory] = [Buffer.alloc(0), Buffer.alloc(0)];
  for (const [path, content] of Object.entries(parts)) {
    const [name, data] = [Buffer.from(path), Buffer.from(content)];
    const shared = fields(
      [2, 20],
      [8, 0],
      [4, crc32(data)],
      [4, data.length],
      [4, data.length],
      [4, name.length],
    );
    const place = fields([6, 0], [4, 0], [4, files.length]);
    directory = Buffer.concat([directory, Buffer.from('PK\x01\x02\x14\0'), shared, place, name]);
    files = Buffer.concat([files, Buffer.from('PK\x03\x04'), shared, name, data]);
  }
  const count = Object.keys(parts).length;
  const end = fields([4, 0], [2, count], [2, count], [4, directory.length], [4, files.length], [2, 0]);
  return Buffer.concat([files, directory, Buffer.from('PK\x05\x06'), end]);
}

/** Numbers become numbers, text that begins with `<` stays as it is, and other text becomes an inline string. */
export function rowsOf(...rows: (string | number)[][]): string {
  const cellOf = (cell: string | number) => {
    if (typeof cell === 'number') return `<c><v>${cell}</v></c>`;
    return cell.startsWith('<') ? cell : `<c t="inlineStr"><is><t>${cell}</t></is></c>`;
  };
  return rows.map((row) => `<row>${row.map(cellOf).join('')}</row>`).join('');
}

/** A sheet whose name begins with a dot is hidden. Styles 1 and 2 are dates, and style 3 is none. */
export function workbookParts(sheets: Record<string, string>, strings = ''): Record<string, string> {
  const relation = (id: string, type: string, target: string) =>
    `<Relationship Id="${id}" Type="relationships/${type}" Target="${target}"/>`;
  const names = Object.keys(sheets);
  const tabs = names.map(
    (name, at) => `<sheet name="${name}" r:id="s${at}"${name.startsWith('.') ? ' state="hidden"' : ''}/>`,
  );
  // The parts are numbered against the order of the tabs.
  const partOf = (at: number) => `xl/sheet${names.length - at}.xml`;
  const relations = [
    ...names.map((_, at) => relation(`s${at}`, 'worksheet', `/${partOf(at)}`)),
    relation('t', 'sharedStrings', 'sharedStrings.xml'),
    relation('u', 'styles', 'styles.xml'),
  ];
  return {
    '_rels/.rels': `<Relationships>${relation('w', 'officeDocument', 'xl/workbook.xml')}</Relationships>`,
    'xl/workbook.xml': `<workbook><sheets>${tabs.join('')}</sheets><calcPr fullCalcOnLoad="1"/></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${relations.join('')}</Relationships>`,
    ...Object.fromEntries(
      names.map((name, at) => [partOf(at), `<worksheet><sheetData>${sheets[name]}</sheetData></worksheet>`]),
    ),
    'xl/sharedStrings.xml': `<sst>${strings}</sst>`,
    'xl/styles.xml':
      '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[h]"/><numFmt numFmtId="165" formatCode="[Red]0\\d"/></numFmts>' +
      '<cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>' +
      '<cellXfs><xf/><xf numFmtId="16"/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs></styleSheet>',
  };
}

/** A `.npy` file with its data given in hexadecimal. */
export function npyOf(
  descr: string,
  shape: string,
  data: string | Buffer,
  { byColumn = false, version = 1 } = {},
): Buffer {
  const header = `{'descr': ${descr}, 'fortran_order': ${byColumn ? 'True' : 'False'}, 'shape': ${shape}, }\n`;
  return Buffer.concat([
    Buffer.from('\x93NUMPY', 'latin1'),
    fields([2, version], [version === 1 ? 2 : 4, Buffer.byteLength(header)]),
    Buffer.from(header),
    typeof data === 'string' ? Buffer.from(data.replaceAll(' ', ''), 'hex') : data,
  ]);
}

/** Each variable is "WIDTH CODE NAME", in the scope `tb`; lines that begin with `$` stay as they are. */
export function vcdOf(variables: string[], changes: string): string {
  const lines = variables.map((line) => (line.startsWith('$') ? line : `$var wire ${line} $end`));
  return ['$scope module tb $end', ...lines, '$upscope $end', '$enddefinitions $end', changes].join('\n');
}
