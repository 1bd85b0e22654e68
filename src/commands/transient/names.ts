import { InputError, listSome, quote } from '../../base/errors.js';
import { wildcard } from '../../base/names.js';
import { groupBy } from '../../base/lists.js';

/** Gives the positions, ascending, of what a user's text names. `place` is the flag or the line that has it. */
export type Finder = (text: string, place: string) => number[];

/** Takes a whole name, a bus or a cell without its bit or pin, a slice such as `a[7:4]`, or a pattern with `*`. */
export function finderOf(names: readonly string[], kind: string): Finder {
  const positions = [...names.keys()];
  const exact = groupBy(positions, (at) => names[at]);
  const parents = groupBy(positions, (at) => names[at].replace(/(\[-?\d+\]|\/[^/]*)$/, ''));
  const sliced = (text: string): number[] | undefined => {
    const [, bus, ...ends] = /^(.+)\[(-?\d+):(-?\d+)\]$/.exec(text) ?? [];
    if (!bus || !ends.every((end) => exact.has(`${bus}[${end}]`))) return undefined;
    const side = (at: number, end: string): number => parseInt(names[at].slice(bus.length + 1)) - Number(end);
    return parents.get(bus)?.filter((at) => side(at, ends[0]) * side(at, ends[1]) <= 0);
  };
  const matched = (text: string): number[] => {
    const pattern = new RegExp(`^${wildcard(text)}$`);
    return positions.filter((at) => pattern.test(names[at]));
  };
  return (text, place) => {
    const found = exact.get(text) ?? parents.get(text) ?? sliced(text) ?? matched(text);
    if (found.length > 0) return found;
    throw new InputError(
      `${place}: there is no ${kind} ${quote(text)}. The ${kind}s are ${listSome(names)}.`,
    );
  };
}

/** All that any of the texts names, each once and ascending. */
export function findAll(find: Finder, texts: readonly string[], place: string): number[] {
  if (texts.length === 0) throw new InputError(`${place} needs at least one name.`);
  return [...new Set(texts.flatMap((text) => find(text, place)))].sort((x, y) => x - y);
}
