import sax from 'sax';
import type { Chunks } from '../../../base/io/stream.js';
import { decodeStream } from '../../../base/io/text.js';
import { damaged, tooLarge } from './archive.js';

const MOST_DEPTH = 100;
const MOST_ELEMENT_BYTES = 2 ** 22;

/** Names of elements have no namespace prefix. */
export interface Element {
  readonly name: string;
  readonly parentName?: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: Element[];
  text: string;
}

/** The elements of these names, each with all that it contains. The rest of the document is not kept. */
export async function* elementsNamed(content: Chunks, ...names: string[]): AsyncIterable<Element> {
  const parser = sax.parser(true);
  const open: Element[] = [];
  let finished: Element[] = [];
  /** The wanted element that is open. */
  let wanted: Element | undefined;
  /** Where the text begins that is still held in memory. */
  let heldFrom = 0;

  parser.onerror = (error) => {
    throw damaged(error.message.split('\n')[0]);
  };
  parser.onopentag = (tag) => {
    const parent = open.at(-1);
    const name = tag.name.slice(tag.name.indexOf(':') + 1);
    const element = {
      name,
      parentName: parent?.name,
      attributes: (tag as sax.Tag).attributes,
      children: [],
      text: '',
    };
    if (open.push(element) > MOST_DEPTH) throw damaged(`its XML is nested more than ${MOST_DEPTH} deep`);
    if (wanted) parent?.children.push(element);
    else if (names.includes(name)) wanted = element;
  };
  parser.ontext = parser.oncdata = (text) => {
    if (wanted) open[open.length - 1].text += text;
  };
  parser.onclosetag = () => {
    if (open.pop() === wanted && wanted) {
      finished.push(wanted);
      wanted = undefined;
    }
    if (!wanted) heldFrom = parser.position;
  };

  for await (const text of decodeStream(content)) {
    parser.write(text);
    if (parser.position - heldFrom > MOST_ELEMENT_BYTES)
      throw tooLarge('A row or another element of the workbook takes', MOST_ELEMENT_BYTES);
    yield* finished;
    finished = [];
  }
  parser.close();
}

export function childOf(element: Element, name: string): Element | undefined {
  return element.children.find((child) => child.name === name);
}

/** The text of a string, which may come in runs of different fonts. A guide to its pronunciation is left out. */
export function stringIn({ name, text, children }: Element): string {
  if (name === 't') return text;
  return name === 'rPh' ? '' : children.map(stringIn).join('');
}

export function isTrue(attribute: string | undefined): boolean {
  return attribute === '1' || attribute === 'true';
}
