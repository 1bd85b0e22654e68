import { isMap, isNode, LineCounter, parseDocument, visit } from 'yaml';
import { InputError, printable } from '../errors.js';
import { checkDecoded, checkIsText } from './text.js';

export interface Yaml {
  /** Whole numbers are BigInts. */
  readonly content: unknown;
  /** The file and line of the value under these keys, or of the nearest one above it. */
  readonly placeOf: (...keys: PropertyKey[]) => string;
  /** Those of the map under a key, as written: also the ones with nothing after them. */
  readonly keysAt: (key: string) => string[];
}

const MAX_ALIASES = 100;
const MAX_LENGTH = 1 << 20;

/** `kind` is what messages call the file, and `hintFor` adds to the message on a line that does not parse. */
export function parseYaml(
  text: string,
  file: string,
  kind: string,
  hintFor: (line: string) => string = () => '',
): Yaml {
  if (text.length > MAX_LENGTH) throw new InputError(`${file}: ${kind} holds at most 1 MiB.`);
  checkIsText(text, file);
  // Text that was pasted from a page or a chat has non-breaking spaces, or the fence of a code block.
  const plain = text.replace(/(?<![\w.])\u00a0|\u00a0(?![\w.])/g, ' ').replace(/^```\w*$/gm, '');
  const lineCounter = new LineCounter();
  const document = parseDocument(plain, {
    intAsBigInt: true,
    lineCounter,
    prettyErrors: false,
    merge: true,
    logLevel: 'error',
  });
  const placeAt = (offset: number): string => `${file}:${lineCounter.linePos(offset).line}`;
  const placeOf = (...keys: PropertyKey[]): string => {
    const node = keys.length > 0 ? document.getIn(keys, true) : undefined;
    if (isNode(node) && node.range) return placeAt(node.range[0]);
    return keys.length > 1 ? placeOf(...keys.slice(0, -1)) : file;
  };

  visit(document, {
    Scalar(_, scalar) {
      const { source = '', range, tag } = scalar;
      // Comments may be in any encoding.
      checkDecoded(source, placeAt(range?.[0] ?? 0));
      // To YAML, the negation in `ready: !busy` is a tag on an empty text.
      if (tag?.startsWith('!') && source === '') scalar.value = tag;
    },
  });
  const [error] = document.errors;
  if (error) {
    const line = plain.split('\n')[lineCounter.linePos(error.pos[0]).line - 1] ?? '';
    throw new InputError(
      `${placeAt(error.pos[0])}: this is not valid YAML: ${printable(error.message)}.${hintFor(line)}`,
    );
  }
  let content: unknown;
  try {
    // A key with nothing after it counts as left out.
    content = document.toJS({ maxAliasCount: MAX_ALIASES, reviver: (_, value) => value ?? undefined });
  } catch (cause) {
    throw new InputError(`${file}: its aliases cannot be expanded: ${printable((cause as Error).message)}.`);
  }
  const keysAt = (key: string): string[] => {
    const map = document.get(key);
    return isMap(map) ? map.items.map((pair) => String(pair.key)).filter((name) => !name.includes('<<')) : [];
  };
  return { content, placeOf, keysAt };
}
