import { blockOf, instanceOf } from './figures.js';
import type { Cell } from './netlist.js';

/** A path also matches what lies below it, and the elements of an array. Ports have no cell. */
export function matcherFor(path: string): (cell: Cell | undefined) => boolean {
  const [first, ...rest] = path.replace(/\/+$/, '').split('*');
  return (cell) => {
    if (blockOf(cell) === path || (cell && instanceOf(cell) === path)) return true;
    if (!cell?.name.startsWith(first)) return false;
    const { name } = cell;
    const endsAt = (end: number): boolean => end === name.length || '/.['.includes(name[end]);
    let at = first.length;
    for (const [index, part] of rest.entries()) {
      const isLast = index === rest.length - 1;
      at = name.indexOf(part, at);
      while (isLast && at >= 0 && !endsAt(at + part.length)) at = name.indexOf(part, at + 1);
      if (at < 0) return false;
      at += part.length;
    }
    return endsAt(at);
  };
}
