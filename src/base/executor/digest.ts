import { createHash } from 'node:crypto';
import { isShared, open } from './shared.js';

const known = new WeakMap<object, string>();

/**
 * A hash of plain data that depends on nothing but the content. V8's serialization would not do: it also shows
 * how the engine happens to store a number or an array.
 */
export function digest(value: unknown): string {
  const hash = createHash('sha256');
  let text = '';
  const add = (part: unknown): void => {
    if (typeof part === 'string') text += JSON.stringify(part);
    else if (typeof part === 'bigint') text += `${part}n`;
    else if (typeof part === 'function') throw new TypeError('A task cannot carry a function.');
    else if (typeof part !== 'object' || part === null) text += Object.is(part, -0) ? '-0' : String(part);
    else if (isShared(part)) {
      if (!known.has(part)) known.set(part, digest(open(part)));
      text += `#${known.get(part)}`;
    } else if (part instanceof ArrayBuffer) addAll('ArrayBuffer', [new Uint8Array(part)]);
    else if (ArrayBuffer.isView(part)) {
      hash.update(`${text}${part.constructor.name}:${part.byteLength}:`).update(part as Uint8Array);
      text = '';
    } else if (Symbol.iterator in part) addAll(part.constructor.name, part as Iterable<unknown>);
    else if (part instanceof Date || part instanceof RegExp)
      addAll('Text', [JSON.stringify(part), String(part)]);
    else addAll('', Object.entries(part).flat());
    text += ',';
  };
  const addAll = (kind: string, parts: Iterable<unknown>): void => {
    text += `${kind}[`;
    for (const part of parts) add(part);
    text += ']';
  };
  add(value);
  return hash.update(text).digest('hex');
}
