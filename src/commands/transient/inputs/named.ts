// Traces for a circuit without operands a and b: a table or a VCD file that has each input by its name.
import { InputError, listSome, printable, quote } from '../../../base/errors.js';
import type { Messages } from '../../../base/io/messages.js';
import { checkWidth, columnOf, readNamedTable, type RowReader } from '../../../base/io/named-table.js';
import { checkDecoded, type TextPieces } from '../../../base/io/text.js';
import { Collector, type TraceRequest } from '../../../gates/workload/collector.js';
import type { LoadedWorkload, LoadOptions } from '../../../gates/workload/workload.js';
import { loadWorkloads } from '../../../gates/workload/load.js';
import { parseWholeNumber, styleBetween } from '../../../gates/workload/numbers.js';
import { openText, type TraceReader } from '../../../gates/workload/read.js';
import type { Variable } from '../../../gates/workload/vcd/declarations.js';
import { readVcd, type SignalFinder } from '../../../gates/workload/vcd/read.js';
import { findControls, findSignal, type Signal } from '../../../gates/workload/vcd/signals.js';
import { operandLayout } from '../../../gates/workload/columns.js';
import { integerOperands } from '../../../gates/numbers/operands.js';
import { sumOf } from '../../../base/lists.js';

/** A port or a flip-flop. */
export interface NamedInput {
  readonly name: string;
  /** Inputs of the network, lowest first. */
  readonly bits: readonly number[];
}

export interface NamedOptions extends LoadOptions {
  /** The instance of a VCD file that has the inputs, where their names alone are ambiguous. */
  readonly scope?: string;
}

/** The workload has one operand, with the bits of all inputs, the first lowest. */
export async function loadNamed(
  trace: string,
  inputs: readonly NamedInput[],
  bitNames: readonly string[],
  options: NamedOptions,
): Promise<LoadedWorkload> {
  const read: TraceReader = async (content, request, messages) => {
    const { text, isDump } = await openText(content, messages);
    return isDump
      ? readVcd(text, request, messages, inputFinder(inputs, options.scope))
      : readInputTable(text, inputs, bitNames, request, messages);
  };
  const signature = integerOperands([sumOf(inputs, ({ bits }) => bits.length)], false);
  const [loaded] = await loadWorkloads(trace, [signature], { ...options, swap: false }, read);
  return loaded;
}

async function readInputTable(
  text: TextPieces,
  ports: readonly NamedInput[],
  bitNames: readonly string[],
  request: TraceRequest,
  messages: Messages,
): Promise<Collector> {
  const names = ports.map(({ name }) => name);
  const layout = { ...operandLayout(['a']), width: 2, count: 1 };
  const collector = new Collector(layout, request, messages.warn);
  let firstLine: string | undefined;

  const readerUnder = (titles: readonly string[]): RowReader | undefined => {
    firstLine ??= titles.join();
    /** In another letter case too, unless that is another input's name. */
    const titleOf = (name: string): string | undefined =>
      titles.includes(name)
        ? name
        : titles.find((title) => title.toLowerCase() === name.toLowerCase() && !names.includes(title));
    // A bus has one column, or one for each of its bits.
    const inputs = ports.flatMap((port) =>
      titleOf(port.name) ? port : port.bits.map((bit) => ({ name: bitNames[bit], bits: [bit] })),
    );
    if (!inputs.every(({ name }) => titleOf(name))) return undefined;
    const columns = inputs.map(({ name }) => columnOf(titles, titleOf(name) as string));
    const countTitle = names.includes('count') ? undefined : titleOf('count');
    const countColumn = countTitle ? columnOf(titles, countTitle) : undefined;
    const unused = titles.filter((title, column) => title && !columns.includes(column));
    if (unused.length > 0 && !countTitle)
      messages.warnAt(0, `Not read: ${listSome(unused)}. If rows have weights, call that column "count".`);

    return (row) => {
      checkWidth(row, titles);
      const style = styleBetween(row.separator);
      const cellIn = (column: number): string => {
        if (row.cells[column]) return row.cells[column];
        throw new InputError(`The column ${quote(titles[column])} has no value.`);
      };
      const allBits = inputs.reduceRight((higher, input, at) => {
        const cell = cellIn(columns[at]);
        const { value } = parseWholeNumber(cell, style, messages.warn);
        return (higher << BigInt(input.bits.length)) | bitsOf(value, cell, input);
      }, 0n);
      collector.addCells([String(allBits), countColumn === undefined ? '1' : cellIn(countColumn)], style);
    };
  };

  if (!(await readNamedTable(text, { readerUnder }, messages))) {
    checkDecoded(firstLine ?? '', messages.file);
    throw new InputError(
      `${messages.file} needs a header with a column for each input, as the circuit has no operands a and b: ${listSome(names)}. It takes CSV, VCD, random and exhaustive.`,
    );
  }
  if (collector.isEmpty) throw new InputError(`${messages.file} has no row with a count above 0.`);
  return collector;
}

/** A bus takes signed values too. */
function bitsOf(value: bigint, cell: string, { name, bits: { length } }: NamedInput): bigint {
  const bits = BigInt.asUintN(length, value);
  if (value === bits || (length > 1 && value === BigInt.asIntN(length, value))) return bits;
  const hint = /^[01]{2,}$/.test(cell) ? ' If it is binary, put 0b before such values.' : '';
  throw new InputError(`${quote(cell)} is no value of the ${length}-bit input ${printable(name)}.${hint}`);
}

function inputFinder(inputs: readonly NamedInput[], scope: string | undefined): SignalFinder {
  return (variables, choices, warn) => {
    const signals = inputs.map(({ name, bits }): Signal => {
      const path = scope ? `${scope}.${name}` : name;
      checkPlace(path, variables, scope !== undefined);
      const signal = findSignal('a', { a: { name: path, isInverted: false } }, variables, warn);
      if (signal.bits.length === bits.length) return signal;
      throw new InputError(
        `${quote(signal.path)} has ${signal.bits.length} bits, but the input has ${bits.length}.`,
      );
    });
    const allBits = { ...signals[0], bits: signals.toReversed().flatMap(({ bits }) => bits) };
    return { operands: new Map([['a', allBits]]), ...findControls(variables, choices, warn) };
  };
}

/** `findSignal` would point to --signals, which does not name inputs. */
function checkPlace(path: string, variables: readonly Variable[], hasScope: boolean): void {
  const found = variables.filter(({ scope, name }) => `.${scope}${name}`.endsWith(`.${path}`));
  if (found.length === 0)
    throw new InputError(
      `No signal is called ${quote(path)}. Dump every input and flip-flop under its own name.`,
    );
  // Aliases share a code, and count once.
  const scopes = [...new Map(found.map(({ code, scope }) => [code, scope.slice(0, -1)])).values()];
  if (!hasScope && new Set(scopes).size > 1)
    throw new InputError(`${quote(path)} is in ${listSome(scopes)}. Choose one with --scope.`);
}
