import type { Estimate } from '../stats/interval.js';
import { type Markup, markup } from './markup.js';
import { amount, fineShare, ranged, shares } from './words.js';

export interface Column<Row> {
  readonly title: string;
  cell(row: Row): Markup;
  readonly isNumber?: true;
}

/** A column of text. `name` breaks anywhere, for paths and hashes. */
export function text<Row>(title: string, of: (row: Row) => string, style?: 'name'): Column<Row> {
  return { title, cell: (row) => markup`<td${style && markup` class="${style}"`}>${of(row)}</td>` };
}

/** A column of numbers, which sorts by their values before rounding. */
export function numbers<Row, Value extends number | bigint>(
  title: string,
  of: (row: Row) => Value | null | undefined,
  format: (value: Value, row: Row) => string = amount,
): Column<Row> {
  const cell = (row: Row): Markup => {
    const value = of(row) ?? null;
    if (value === null) return markup`<td class="n" data-value="-Infinity">–</td>`;
    return markup`<td class="n" data-value="${String(value)}">${format(value, row)}</td>`;
  };
  return { title, cell, isNumber: true };
}

/** Columns for the parts of a whole, which add up to 100% in each row. */
export function shareColumns<Row, Name extends string>(
  names: readonly Name[],
  of: (row: Row, name: Name) => number,
): Column<Row>[] {
  return names.map((name, at) =>
    numbers(
      name,
      (row) => of(row, name),
      (_, row) => shares(names.map((other) => of(row, other)))[at],
    ),
  );
}

export function estimates<Row>(
  title: string,
  of: (row: Row) => Estimate | null,
  format = fineShare,
): Column<Row> {
  return numbers(
    title,
    (row) => of(row)?.value,
    (_, row) => ranged(of(row) as Estimate, format),
  );
}

/** The page's script sorts it by any column. A column that is `false` is left out. */
export function table<Row>(rows: readonly Row[], choice: readonly (Column<Row> | false)[]): Markup {
  const columns = choice.filter((column) => column !== false);
  const head = columns.map(
    ({ title, isNumber }) => markup`<th${isNumber && markup` class="n"`}><button>${title}</button></th>`,
  );
  const body = rows.map((row) => markup`<tr>${columns.map(({ cell }) => cell(row))}</tr>\n`);
  return markup`<div class="scroll"><table class="sortable"><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}
