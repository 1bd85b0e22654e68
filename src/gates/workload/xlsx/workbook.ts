import { posix } from 'node:path';
import { InputError } from '../../../base/errors.js';
import { damaged, type Archive } from './archive.js';
import { elementsNamed, isTrue, stringIn, type Element } from './xml.js';

export interface Sheet {
  readonly name: string;
  readonly part: string;
  readonly isHidden: boolean;
}

/** What it takes to understand the cells of a workbook. */
export interface Workbook {
  /** In the order of their tabs. */
  readonly sheets: readonly Sheet[];
  readonly strings: readonly string[];
  /** For each style, whether it shows a number as a date or a time. */
  readonly isDateStyle: readonly boolean[];
  /** The writer asks for all formulas to be calculated, so their stored values may be placeholders. */
  readonly awaitsCalculation: boolean;
}

interface Relation {
  readonly type: string;
  readonly part: string;
}

type Elements = (part: string, ...names: string[]) => AsyncIterable<Element>;

/** The built-in formats for dates and times, with those of East Asian and Thai versions. */
const DATE_FORMATS = [
  [14, 22],
  [27, 36],
  [45, 47],
  [50, 58],
  [71, 81],
];

export async function readWorkbook(archive: Archive, mostPartBytes: number): Promise<Workbook> {
  refuseOtherArchives(archive.names);
  const elements: Elements = (part, ...names) => elementsNamed(archive.read(part, mostPartBytes), ...names);
  const main = partOfType(await relationsOf('', elements), 'officeDocument');
  if (!main) throw damaged('it names no main part');
  const relations = await relationsOf(main, elements);

  const sheets: Sheet[] = [];
  let awaitsCalculation = false;
  for await (const { name, attributes } of elements(main, 'sheet', 'calcPr')) {
    if (name === 'calcPr') {
      awaitsCalculation = isTrue(attributes.fullCalcOnLoad);
      continue;
    }
    const relation = relations.get(Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1]);
    if (!relation) throw damaged('a sheet has no part');
    const { name: tab = '', state = 'visible' } = attributes;
    if (relation.type === 'worksheet')
      sheets.push({ name: tab, part: relation.part, isHidden: state !== 'visible' });
  }

  const [stringsPart, stylesPart] = ['sharedStrings', 'styles'].map((type) => partOfType(relations, type));
  const strings: string[] = [];
  if (stringsPart) for await (const item of elements(stringsPart, 'si')) strings.push(stringIn(item));
  const isDateStyle = stylesPart ? await dateStyles(elements(stylesPart, 'numFmt', 'xf')) : [];
  return { sheets, strings, isDateStyle, awaitsCalculation };
}

function refuseOtherArchives(names: readonly string[]): void {
  const refuse = (what: string, wayOut: string): never => {
    throw new InputError(`This is ${what}, which is not read. ${wayOut}`);
  };
  if (names.includes('content.xml')) refuse('an OpenDocument file (.ods)', 'Save it as .xlsx or CSV.');
  if (names.includes('xl/workbook.bin')) refuse('a binary workbook (.xlsb)', 'Save it as .xlsx or CSV.');
  if (names.includes('_rels/.rels')) return;
  if (names.some((name) => name.endsWith('.npy')))
    refuse('an archive of arrays (.npz)', 'Save one array with numpy.save.');
  refuse('a zip archive without a workbook', 'Unpack the trace, or compress it with gzip.');
}

/** The parts that a part refers to, by their ids. */
async function relationsOf(part: string, elements: Elements): Promise<Map<string | undefined, Relation>> {
  const { dir, base } = posix.parse(part);
  const relations = new Map<string | undefined, Relation>();
  for await (const { attributes } of elements(posix.join(dir, '_rels', `${base}.rels`), 'Relationship')) {
    const { Id, Type = '', Target = '' } = attributes;
    relations.set(Id, {
      type: posix.basename(Type),
      part: posix.resolve('/', dir, Target).slice(1).toLowerCase(),
    });
  }
  return relations;
}

function partOfType(relations: ReadonlyMap<unknown, Relation>, type: string): string | undefined {
  return [...relations.values()].find((relation) => relation.type === type)?.part;
}

async function dateStyles(elements: AsyncIterable<Element>): Promise<boolean[]> {
  const isCustomDate = new Map<number, boolean>();
  const formats: number[] = [];
  for await (const { parentName, attributes } of elements) {
    const id = Number(attributes.numFmtId ?? 0);
    if (parentName === 'numFmts') isCustomDate.set(id, showsDate(attributes.formatCode ?? ''));
    if (parentName === 'cellXfs') formats.push(id);
  }
  return formats.map(
    (id) => isCustomDate.get(id) ?? DATE_FORMATS.some(([first, last]) => id >= first && id <= last),
  );
}

/** Letters count unless they are quoted, escaped, or part of a colour or a currency. `[h]` is elapsed time. */
function showsDate(format: string): boolean {
  return /[dmyhs]/i.test(format.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^[\]]*\]/gi, ''));
}
