import { InputError, quote } from '../../../base/errors.js';

/** `kind (names) { attribute : value; … }` */
export interface Group {
  readonly kind: string;
  readonly names: readonly string[];
  readonly attributes: Map<string, string>;
  readonly groups: Group[];
}

/** Timing and power are most of a library, and of no use here. */
const KEPT = /^(library|type|cell|pin|pg_pin|bus|bundle|ff|ff_bank|latch|latch_bank|statetable)$/;

const TOKEN =
  /(?:\s|\\\s|\/\*[^]*?\*\/|\/\/.*)+|"(?:[^"]*\\"(?!\s*;))*[^"]*"|[(){}:;,]|(?:\[\d+:\d+\]|[^\s(){}:;,"/\\]|\/(?![/*])|\\\S)+|[^]/y;

/** The groups at the top of a Liberty file. */
export function parseGroups(text: string, file: string): Group[] {
  let at = 0;
  let isOnNewLine = false;
  const read = (): string => {
    isOnNewLine = false;
    for (;;) {
      TOKEN.lastIndex = at;
      const word = TOKEN.exec(text)?.[0] ?? '';
      at += word.length;
      if (!/^(\s|\\\s|\/[/]|\/\*.)/s.test(word)) return word;
      isOnNewLine ||= /(^|[^\\])\n/.test(word);
    }
  };
  let token = read();
  const take = (): string => {
    const word = token;
    token = read();
    return word.startsWith('"') ? word.slice(1, -1).replace(/\\\s*\n/g, '') : word;
  };
  const refuse = (): InputError => {
    const line = text.slice(0, at).split('\n').length;
    return new InputError(
      `${file}:${line}: this is not valid Liberty: ${token ? `unexpected ${quote(token)}` : 'it ends early'}.`,
    );
  };
  const isWord = (): boolean => token !== '' && !/^[(){}:;,"]$/.test(token);
  const skip = (mark: string): boolean => token === mark && Boolean(take());

  const root: Group = { kind: '', names: [], attributes: new Map(), groups: [] };
  const open = [root];
  while (token !== '' || open.length > 1) {
    if (skip(';')) continue;
    if (open.length > 1 && skip('}')) {
      open.pop();
      continue;
    }
    if (!isWord()) throw refuse();
    const [parent, kind] = [open[open.length - 1], take()];
    const words: string[] = [];
    if (skip(':')) {
      // Some libraries leave out the semicolon, or the quotes around an expression.
      do words.push(take());
      while (!/^[;{}]?$/.test(token) && !isOnNewLine);
      parent.attributes.set(kind, words.join(' '));
      continue;
    }
    if (!skip('(')) throw refuse();
    while (!skip(')')) {
      if (isWord()) words.push(take());
      else if (!skip(',') && !skip(':')) throw refuse();
    }
    if (!skip('{')) {
      if (kind === 'members') parent.attributes.set(kind, words.join(' '));
      continue;
    }
    const group: Group = { kind, names: words, attributes: new Map(), groups: [] };
    if (KEPT.test(kind)) parent.groups.push(group);
    open.push(group);
  }
  return root.groups;
}

export function groupsOf({ groups }: Group, ...kinds: string[]): Group[] {
  return groups.filter(({ kind }) => kinds.includes(kind));
}

const LOGIC_ATTRIBUTES =
  /^(area|direction|function|next_state|clocked_on|clear|preset|clear_preset_var[12])$/;

export function formatGroup({ kind, names, attributes, groups }: Group): string {
  const kept = [...attributes].filter(([key]) => LOGIC_ATTRIBUTES.test(key));
  const lines = kept.map(
    ([key, value]) => `${key} : ${/^(area|direction)$/.test(key) ? value : `"${value}"`};\n`,
  );
  const inner = groups.filter((group) => /^(pin|ff)$/.test(group.kind)).map(formatGroup);
  const heads = kind === 'pin' ? names : [names.join(', ')];
  return heads.map((head) => `${kind} (${head}) {\n${lines.join('')}${inner.join('')}}\n`).join('');
}
