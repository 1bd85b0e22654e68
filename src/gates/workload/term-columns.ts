// The columns of a trace of sums: a0, b0, a1, b1 and so on.
import { InputError, quote } from '../../base/errors.js';
import { termName } from '../numbers/operands.js';

/** As in `a3`, `A_3` and `a[3]`. */
const TERM = /^([ab])[\s_[(]*(\d+)[\])]?$/i;

/** By the name that `termOf` gives a column. */
const termOf = (name: string, first = 0): string | undefined => {
  const [, letter, index] = TERM.exec(name.trim()) ?? [];
  return letter && `${letter.toLowerCase()}${Number(index) - first}`;
};

/** The number of the first product, which people also count from 1. Undefined if these are not the names of products. */
export function firstTermIn(names: readonly string[]): number | undefined {
  const terms = new Set(names.map((name) => termOf(name)));
  if (terms.has('a0') && terms.has('b0')) return 0;
  return ['a1', 'b1', 'a2'].every((term) => terms.has(term)) ? 1 : undefined;
}

/** The column of each operand, by its name in a signature. */
export function termColumns(names: readonly string[], first: number): Map<string, number> {
  const columns = new Map<string, number>();
  names.forEach((name, column) => {
    const term = termOf(name, first);
    const twin = term === undefined ? undefined : columns.get(term);
    if (twin !== undefined)
      throw new InputError(
        `The columns ${quote(names[twin])} and ${quote(name)} mean the same. Rename or remove one.`,
      );
    if (term !== undefined) columns.set(term, column);
  });
  for (let operand = 0; operand < columns.size + (columns.size % 2); operand++) {
    if (columns.has(termName(operand))) continue;
    throw new InputError(
      `The header has no column ${termName(operand + 2 * first)}. Each product needs its a and its b, and their numbers have no gaps.`,
    );
  }
  return columns;
}
