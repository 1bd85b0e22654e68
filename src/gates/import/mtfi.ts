// Tessent's fault lists in its MTFI format: nested blocks, whose rows have the columns that a `Format` line names.
import { InputError, quote } from '../../base/errors.js';
import type { ListedFault } from '../faults/listed.js';

/** A comment, a text in quotes, a mark or a word. */
const TOKEN = /\/\/.*|\/\*[^]*?\*\/|"[^"\n]*"|[{}(),:;\n]|[^\s"{}(),:;]+/g;

export const isMtfi = (text: string): boolean => /^\s*FaultInformation\s*\{/m.test(text);

export function parseMtfi(text: string, file: string): ListedFault[] {
  const faults: ListedFault[] = [];
  /** For each block that is open, the instance that it names, if any. */
  const instances: string[] = [];
  let columns = ['identifier', 'class', 'location'];
  let words: string[] = [];
  let line = 1;
  for (const [token] of text.matchAll(TOKEN)) {
    line += token.split('\n').length - 1;
    if (/^(\/[/*]|[(),\n]$)/.test(token)) continue;
    if (!/^[{};]$/.test(token)) {
      words.push(token.replace(/^"|"$/g, ''));
      continue;
    }
    const place = `${file}:${line}`;
    const [key, value = ''] = words;
    if (token === '{') {
      if (/^FaultType$/i.test(key) && !/^stuck$/i.test(value))
        throw new InputError(
          `${place}: these are faults of the type ${quote(value)}. Write a list of stuck-at faults.`,
        );
      instances.push(/^Instance$/i.test(key) ? value : '');
    } else if (token === '}') instances.pop();
    else if (value !== ':') faults.push({ ...faultIn(words, columns, instances, place), place });
    else if (/^Format$/i.test(key)) columns = words.slice(2).map((column) => column.toLowerCase());
    if (token === '}' && words.length > 0)
      throw new InputError(`${place}: a ";" is missing after ${quote(words.join(' '))}.`);
    words = [];
  }
  if (instances.length > 0) throw new InputError(`${file} ends inside a block. Write the list again.`);
  return faults;
}

function faultIn(
  row: readonly string[],
  columns: readonly string[],
  instances: readonly string[],
  place: string,
): Omit<ListedFault, 'place'> {
  const [stuck, location] = ['identifier', 'location'].map((column) => row[columns.indexOf(column)]);
  if (row.length !== columns.length || !/^[01]$/.test(stuck) || !location)
    throw new InputError(`${place}: cannot read ${quote(row.join(', '))}. A row is like 0, DS, "/u1/Y";`);
  const path = [...instances, location].map((part) => part.replace(/^\/|\/$/g, '')).filter(Boolean);
  return { site: path.join('/'), stuck: Number(stuck) };
}
