// What can be told of a design from its words alone, before macros and parameters are worked out.
import type { ModuleGraph } from '../top.js';
import type { Source } from './sources.js';
import { applyEdits, isIdentifier, tokensOf, unescaped, depthChange } from './tokens.js';

/** A module or an interface. */
export interface Definition {
  readonly name: string;
  readonly isInterface: boolean;
  /** All that follows its name, but for the text of macros. */
  readonly words: readonly string[];
  /** Which of the texts has it, and where. */
  readonly text: number;
  readonly start: number;
  readonly end: number;
}

export interface Outline extends ModuleGraph {
  readonly definitions: readonly Definition[];
}

export function outlineOf(texts: readonly string[]): Outline {
  const definitions: Definition[] = [];
  const inMacros = new Set<string>();
  texts.forEach((source, text) => {
    // What stands outside a module may be included into one.
    const outside: string[] = [];
    let open: (Definition & { words: string[]; end: number }) | undefined;
    let last = { text: '', start: 0 };
    for (const token of tokensOf(source)) {
      const { text: word, start, inMacro } = token;
      if (word === 'automatic' || word === 'static') continue;
      const isInterface = last.text === 'interface' && !open;
      if (inMacro) {
        inMacros.add(unescaped(word));
      } else if ((isInterface || /^(macro)?module$/.test(last.text)) && isIdentifier(word)) {
        // Conditions may give a module several headers.
        if (open) open.end = last.start;
        open = { name: unescaped(word), isInterface, words: [], text, start: last.start, end: source.length };
        definitions.push(open);
      } else if (open && /^end(module|interface)$/.test(word)) {
        open.end = start + (/^\w+(\s*:\s*\w+)?/.exec(source.slice(start, start + 200)) ?? [word])[0].length;
        open = undefined;
      } else {
        (open?.words ?? outside).push(word);
      }
      last = token;
    }
    for (const name of instancesIn(outside)) inMacros.add(name);
  });

  const modules = new Map<string, Set<string>>();
  const benches = new Set<string>();
  for (const { name, words, isInterface } of definitions) {
    if (isInterface) continue;
    modules.set(name, new Set([...(modules.get(name) ?? []), ...instancesIn(words)]));
    if (portListOf(words).length === 0) benches.add(name);
  }
  return { definitions, modules, inMacros, benches };
}

/** The sources with blank lines in place of the modules that `top`, or else any module with ports, cannot reach. */
export function partsInUse(sources: readonly Source[], outline: Outline, top?: string): Source[] {
  const { modules, benches, inMacros = [], definitions } = outline;
  const tops = top === undefined ? [...modules.keys()].filter((name) => !benches?.has(name)) : [top];
  const used = new Set([...tops, ...inMacros]);
  for (const name of used) modules.get(name)?.forEach((type) => used.add(type));
  const unused = definitions.filter(({ name, isInterface }) => !isInterface && !used.has(name));
  return sources.map((source, at) => {
    const edits = unused
      .filter(({ text }) => text === at)
      .map(({ start, end }) => ({ start, end, text: '' }));
    return { ...source, text: applyEdits(source.text, edits) };
  });
}

function instancesIn(words: readonly string[]): string[] {
  return words.filter((_, at) => isInstanceAt(words, at)).map(unescaped);
}

/** Whether the word looks like the type of an instance. */
export function isInstanceAt(words: readonly string[], at: number): boolean {
  const isLabel = words[at - 1] === ':' && /^(begin|end)$/.test(words[at - 2]);
  const hasName = isIdentifier(words[at + 1]) && /^[([]$/.test(words[at + 2] ?? '');
  return isIdentifier(words[at]) && !isLabel && (hasName || words[at + 1] === '#');
}

/** The words between the parentheses of a module's ports. */
export function portListOf(words: readonly string[]): string[] {
  let at = 0;
  while (words[at] === 'import') at = words.indexOf(';', at) + 1 || words.length;
  if (words[at] === '#') at = closerOf(words, at + 1) + 1;
  if (words[at] === ';') return [];
  // Anything else, such as a macro, may stand for ports.
  return words[at] === '(' ? words.slice(at + 1, closerOf(words, at)) : words.slice(at, at + 1);
}

/** Where the bracket that opens at `start` is closed. */
export function closerOf(words: readonly string[], start: number): number {
  let depth = 0;
  for (let at = start; at < words.length; at++) {
    depth += depthChange(words[at]);
    if (depth <= 0) return at;
  }
  return words.length;
}

/** The first word from `start` on that is not in square brackets. */
export function pastDimensions(words: readonly string[], start: number): number {
  return words[start] === '[' ? pastDimensions(words, closerOf(words, start) + 1) : start;
}
