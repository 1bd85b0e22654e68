// Input probabilities and correlations that the user states, in a file or in options.
import { decodeText, checkDecoded } from '../../../base/io/text.js';
import { InputError, printable, quote } from '../../../base/errors.js';
import { type HashedFile, readBytes, sha256, unpacked } from '../../../base/io/files.js';
import { finderOf } from '../names.js';
import { correlationOf, spreadOf } from '../patterns.js';
import type { InputStatistics } from '../problem.js';
import { Messages } from '../../../base/io/messages.js';
import { type RowReader, columnOf, checkWidth, readNamedTable } from '../../../base/io/named-table.js';
import { csvTable } from '../../../base/io/csv.js';

/** Numbers may be text, as in `25%`. Later entries override earlier ones, and these override the file's. */
export interface GivenOptions {
  /** A table with the columns `input` and `probability`, and for pairs `other` and `correlation`. */
  readonly statistics?: string;
  /** The probability of a 1. Without `input`, for all. */
  readonly probabilities?: readonly { readonly input?: string; readonly probability: number | string }[];
  /** Pearson's coefficient of two input bits. */
  readonly correlations?: readonly {
    readonly input: string;
    readonly other: string;
    readonly correlation: number | string;
  }[];
}

const COLUMNS = ['input', 'probability', 'other', 'correlation'];
/** Lets a bound through that was written with six decimals. */
const ROUNDING = 1e-6;

interface Entry {
  readonly place: string;
  readonly input?: string;
  readonly probability?: number | string;
  readonly other?: string;
  readonly correlation?: number | string;
}

export const isGiven = ({ statistics, probabilities = [], correlations = [] }: GivenOptions): boolean =>
  statistics !== undefined || probabilities.length + correlations.length > 0;

/** An input that nothing names is 1 half of the time, unless the design file has `fixed` it. */
export async function givenStatistics(
  options: GivenOptions,
  names: readonly string[],
  fixed: ReadonlyMap<number, boolean>,
): Promise<{ statistics: InputStatistics; files: HashedFile[] }> {
  const { statistics: file } = options;
  const bytes = file === undefined ? undefined : readBytes(file);
  const entries: Entry[] = [
    ...(file && bytes ? await entriesIn(decodeText(unpacked(bytes, file)), file) : []),
    ...(options.probabilities ?? []).map((entry) => ({ ...entry, place: '--probability' })),
    ...(options.correlations ?? []).map((entry) => ({ ...entry, place: '--correlation' })),
  ];
  const find = finderOf(names, 'input');
  const probabilities = names.map((_, input) => Number(fixed.get(input) ?? 0.5));
  for (const { input, probability, place } of entries) {
    if (probability === undefined) continue;
    const value = numberFrom(probability, 0, 'probability', place);
    const inputs =
      input === undefined ? [...names.keys()].filter((one) => !fixed.has(one)) : find(input, place);
    for (const one of inputs) probabilities[one] = value;
  }

  const pairs = new Map<number, InputStatistics['pairs'][number]>();
  for (const { input = '', other = '', correlation, place } of entries) {
    if (correlation === undefined) continue;
    const bits = [...find(input, place), ...find(other, place)];
    const [first, second] = [Math.min(...bits), Math.max(...bits)];
    const both = `${printable(input)} and ${printable(other)}`;
    if (bits.length !== 2 || first === second)
      throw new InputError(`${place}: a correlation is of two different bits, which ${both} are not.`);
    const [p, q] = [probabilities[first], probabilities[second]];
    const value = numberFrom(correlation, -1, 'correlation', place);
    const [least, most] = [Math.max(0, p + q - 1), Math.min(p, q)];
    const [low, high] = [least, most].map((bound) => correlationOf(p, q, bound) ?? 0);
    if (value < low - ROUNDING || value > high + ROUNDING) {
      throw new InputError(
        `${place}: with the probabilities ${p} and ${q}, ${both} can have a correlation from ${low.toFixed(6)} to ${high.toFixed(6)}, not ${value}.`,
      );
    }
    const joint = Math.max(least, Math.min(most, p * q + value * spreadOf(p, q)));
    pairs.set(first * names.length + second, { first, second, both: joint });
  }
  const files = file && bytes ? [{ file, sha256: sha256(bytes) }] : [];
  return { statistics: { probabilities, pairs: [...pairs.values()] }, files };
}

async function entriesIn(text: string, file: string): Promise<Entry[]> {
  const messages = new Messages(file);
  const entries: Entry[] = [];
  const readerUnder = (cells: readonly string[]): RowReader | undefined => {
    const titles = cells.map((cell) => cell.toLowerCase());
    if (!isComplete(COLUMNS.map((column) => titles.includes(column)))) return undefined;
    const columns = COLUMNS.map((column) => columnOf(titles, column));
    return (row) => {
      checkWidth(row, titles);
      const given = columns.map((column) => row.cells[column] || undefined);
      checkDecoded(given.join());
      if (!isComplete(given.map(Boolean)))
        throw new InputError('Give an input with its probability, or with another and their correlation.');
      const [input, probability, other, correlation] = given;
      entries.push({ place: messages.place, input, probability, other, correlation });
    };
  };
  if (!(await readNamedTable([text], { readerUnder }, messages)))
    throw new InputError(`${messages.file} needs a header input,probability or ${COLUMNS.join()}.`);
  if (entries.length === 0) throw new InputError(`${messages.file} has no row under its header.`);
  return entries;
}

/** Of a header or a row, by which of `COLUMNS` it has. */
function isComplete([input, probability, other, correlation]: readonly boolean[]): boolean {
  return input && (probability || other) && other === correlation;
}

function numberFrom(given: number | string, least: number, kind: string, place: string): number {
  const text = String(given).trim().replace(',', '.').replace('\u2212', '-');
  const [, digits, percent] = /^([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(%?)$/i.exec(text) ?? [];
  const value = Number(digits) / (percent ? 100 : 1);
  if (value >= least && value <= 1) return value;
  throw new InputError(
    `${place}: a ${kind} is a number from ${least} to 1, as in 0.25 or 25%, not ${quote(String(given))}.`,
  );
}

/** In the form that `--statistics` reads. */
export function statisticsCsv(
  { probabilities, pairs }: InputStatistics,
  names: readonly string[],
): Iterable<string> {
  return csvTable(COLUMNS, [...names.keys(), ...pairs], (row) => {
    if (typeof row === 'number') return [names[row], probabilities[row], null, null];
    const { first, second, both } = row;
    const correlation = correlationOf(probabilities[first], probabilities[second], both) ?? 0;
    return [names[first], null, names[second], correlation];
  });
}
