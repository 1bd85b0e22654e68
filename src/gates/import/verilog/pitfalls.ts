// Plain Verilog that Yosys's own front end reads without a word, but not as a simulator does.
import { listSome } from '../../../base/errors.js';
import { closerOf, pastDimensions } from './modules.js';
import type { Source } from './sources.js';
import { applyEdits, type Edit, isIdentifier, tokensOf } from './tokens.js';

/** It loses the sign of what these declare. */
const TYPES = new Set(['typedef', 'struct', 'union', 'enum', 'endinterface', 'endpackage']);

export function wouldBeMisread(text: string): boolean {
  const modules: string[][] = [[]];
  for (const { text: word } of tokensOf(text)) {
    if (word === 'endmodule') modules.push([]);
    else modules[modules.length - 1].push(word);
  }
  const pitfalls = [overridesTwice, writesLoadedTable, countsInVector, signsParameter, hasOddLabels];
  return modules.some((words) => pitfalls.some((isIn) => isIn(words)));
}

export function declaresTypes(text: string): boolean {
  for (const { text: word } of tokensOf(text)) if (TYPES.has(word)) return true;
  return false;
}

function placesOf(words: readonly string[], pattern: RegExp): number[] {
  return words.flatMap((word, at) => (pattern.test(word) ? at : []));
}

/** It lets `#(…)` win over a `defparam`, which may be in a module further down. */
function overridesTwice(words: readonly string[]): boolean {
  const statementAt = (at: number): string[] => words.slice(at, words.indexOf(';', at));
  const targets = placesOf(words, /^defparam$/).flatMap(
    (at) =>
      statementAt(at + 1)
        .join('')
        .match(/(?<=^|,)[^,=]+(?==)/g) ?? [],
  );
  if (targets.length === 0) return false;
  const overridden = new Set(placesOf(words, /^#$/).flatMap(statementAt));
  return (
    new Set(targets).size < targets.length ||
    targets.some((target) => !/^[^.[]+\.[^.]+$/.test(target) || overridden.has(target.split('.')[0]))
  );
}

/** It passes over `signed` in a parameter that has no range. */
function signsParameter(words: readonly string[]): boolean {
  return placesOf(words, /^(parameter|localparam)$/).some(
    (at) => words[at + 1] === 'signed' && words[at + 2] !== '[',
  );
}

/** It extends each label of a `case` by its own sign, and lets an x in a label match outside `casex`. */
function hasOddLabels(words: readonly string[]): boolean {
  return placesOf(words, /^case[xz]?$/).some((at) => {
    const items = words.slice(closerOf(words, at + 1), words.indexOf('endcase', at));
    const [own, ...inner] = items.join(' ').split(/ (?=case[xz]? )/);
    const labelsIn = (text: string): string =>
      text.match(/(?<=(^\)|;|\bend) )[-\w'?, ]+(?= :)/g)?.join() ?? '';
    const labels = [own, ...inner].map(labelsIn).join();
    const isMixed = /(^|,) ?-/.test(labels) && /'[bodh]/i.test(labels);
    const unknown = { case: /'s?[bodh][\da-f_ ]*[xz?]/i, casez: /'s?[bodh][\da-fz_? ]*x/i }[words[at]];
    return isMixed || unknown?.test(labelsIn(own));
  });
}

/** It lets any other initial value win over `$readmemh`, even one that is written first. */
function writesLoadedTable(words: readonly string[]): boolean {
  const tables = new Set(
    placesOf(words, /^\$readmem[bh]$/).flatMap((at) => {
      const call = words.slice(at + 2, closerOf(words, at + 1));
      return call.filter((_, place) => call[place - 1] === ',');
    }),
  );
  let process = '';
  return words.some((word, at) => {
    if (/^(initial|task|always(_ff)?|assign)$/.test(word)) process = word;
    if (!tables.has(word) || !/^(initial|task)$/.test(process)) return false;
    const next = pastDimensions(words, at + 1);
    return words[next] === '=' || (words[next] === '<' && words[next + 1] === '=');
  });
}

/** It gives a loop's variable the sign and width of the last value that it was given. */
function countsInVector(words: readonly string[]): boolean {
  const vectors = new Set(
    placesOf(words, /^(reg|logic|bit|time)$/).flatMap((start) => {
      const names: string[] = [];
      for (let at = start + 1; at < words.length && !/^([;)]|integer|int)$/.test(words[at]); at++) {
        if (isIdentifier(words[at])) names.push(words[at]);
        at = closerOf(words, at);
      }
      return names;
    }),
  );
  return placesOf(words, /^for$/).some((at) => vectors.has(words[at + 2]));
}

/** For the same reason, makes an integer of each value that a loop gives its variable. */
export function withIntegerCounters(text: string): string {
  if (!/\bfor\b/.test(text)) return text;
  const tokens = [...tokensOf(text)];
  const words = tokens.map((token) => token.text);
  const edits: Edit[] = [];
  const insert = (at: number, text: string): number =>
    edits.push({ start: tokens[at].start, end: tokens[at].start, text });
  for (const at of placesOf(words, /^for$/)) {
    const [first, close] = [words.indexOf(';', at), closerOf(words, at + 1)];
    const second = words.indexOf(';', first + 1);
    if (words[at + 1] !== '(' || first < 0 || second < 0 || second > close || close === words.length)
      continue;
    for (const [start, end] of [
      [at + 2, first],
      [second + 1, close],
    ]) {
      const isInteger = words
        .slice(start, end)
        .every((word) => word === words[start] || /^(\d+|[-+=])$/.test(word));
      if (isInteger || words[start + 1] !== '=') continue;
      insert(start + 2, '$signed(0 + (');
      insert(end, '))');
    }
  }
  return applyEdits(text, edits);
}

/** Whether it has an x as a value, or a `case` that leaves what it does not list to the synthesizer. */
export function assignsX(text: string): boolean {
  if (/full_case|\b(unique|priority)\s+(case|if)/.test(text)) return true;
  for (const { text: word } of tokensOf(text))
    if (/^'(s?[bodh][\da-f_]*x|x$|s?[bodh]$)/i.test(word)) return true;
  return false;
}

const HINTS = {
  parallel_case: 'where several branches match, a simulator takes only the first',
  full_case: 'where no branch matches, a simulator keeps the old value',
};

/** Yosys's own front end follows these hints, as other synthesizers do, and simulators do not. */
export function hintWarnings({ file, text }: Source): string[] {
  const lines = text.split('\n');
  return Object.entries(HINTS).flatMap(([name, effect]) => {
    const hint = new RegExp(String.raw`(/[/*]\s*(synopsys|synthesis)\b|\(\*).*\b${name}\b`);
    const places = lines.flatMap((line, at) =>
      line.includes(name) && hint.test(line) ? `${file}:${at + 1}` : [],
    );
    return places.length > 0
      ? `${listSome(places)}: ${name} is followed, so simulation may differ: ${effect}.`
      : [];
  });
}
