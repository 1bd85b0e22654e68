// Traces for a circuit without operands a and b: a table or a VCD file that has each input by its name.
import { createHash } from 'node:crypto';
import { InputError, listSome, printable, quote } from '../../../base/errors.js';
import { decodeText, MAX_FILE_BYTES } from '../../../base/io/files.js';
import { type Chunks, contentOf, peek } from '../../../gates/workload/bytes.js';
import type { LoadedWorkload } from '../../../gates/workload/load.js';
import { Messages } from '../../../gates/workload/messages.js';
import { parseWholeNumber } from '../../../gates/workload/numbers.js';
import { mostFrequent } from '../../../gates/workload/order.js';
import { workloadOf } from '../../../gates/workload/tally.js';
import { asciiCompatible } from '../../../gates/workload/text.js';
import type { Workload } from '../../../gates/workload/workload.js';
import { readDump } from './dump.js';
import { type NamedInput, type NamedOptions, widthOf } from './ports.js';
import { type Row, tableRows } from './table.js';

/** The first operand of the workload has the bits of all inputs, the first lowest. */
export async function readNamed(
  trace: string,
  inputs: readonly NamedInput[],
  bitNames: readonly string[],
  options: NamedOptions,
): Promise<LoadedWorkload> {
  const [hash, name] = [createHash('sha256'), trace === '-' ? 'standard input' : trace];
  const messages = new Messages(name);
  const content = contentOf({ path: trace, name, hash, signal: options.signal });
  const [head, chunks] = await peek(asciiCompatible(content), 4096);
  const isDump = /^\s*\$\w+\s/.test(head.toString()) || /\.vcd(\.gz)?$/i.test(trace);
  const whole = await (isDump
    ? readDump(chunks, inputs, options, messages)
    : readTable(chunks, inputs, bitNames, messages));
  const workload = mostFrequent(whole, options.pairs ?? Infinity);
  const coverage = workload.operations / whole.operations;
  return { workload, coverage, sha256: hash.digest('hex'), warnings: messages.warnings };
}

async function readTable(
  chunks: Chunks,
  ports: readonly NamedInput[],
  bitNames: readonly string[],
  messages: Messages,
): Promise<Workload> {
  const { file } = messages;
  const names = ports.map(({ name }) => name);
  const columnOf = (cells: readonly string[], name: string): number =>
    cells.includes(name)
      ? cells.indexOf(name)
      : cells.findIndex((cell) => !names.includes(cell) && cell.toLowerCase() === name.toLowerCase());
  // A bus has one column, or one for each of its bits.
  const inputsUnder = (cells: readonly string[]): NamedInput[] =>
    ports.flatMap((port) =>
      columnOf(cells, port.name) >= 0 ? port : port.bits.map((bit) => ({ name: bitNames[bit], bits: [bit] })),
    );
  const isHeader = (cells: readonly string[]): boolean =>
    inputsUnder(cells).every(({ name }) => columnOf(cells, name) >= 0);
  const wanted = `with a column for each input, as the circuit has no operands a and b: ${listSome(names)}. It takes CSV, VCD, random and exhaustive`;
  const table = tableRows(await textOf(chunks, file), file, isHeader, wanted);

  const { cells: header } = (await table.next()).value as Row;
  const inputs = inputsUnder(header);
  const columns = inputs.map(({ name }) => columnOf(header, name));
  const countColumn = names.includes('count') ? -1 : columnOf(header, 'count');
  const unused = header.filter((title, at) => title && at !== countColumn && !columns.includes(at));
  if (unused.length > 0 && countColumn < 0)
    messages.warn(`Not read: ${listSome(unused)}. If rows have weights, call that column "count".`);

  const rows: { operands: bigint[]; count: number }[] = [];
  for await (const { cells, line, separator } of table) {
    const valueIn = (column: number): bigint => {
      if (!cells[column]) throw new InputError(`The column ${quote(header[column])} has no value.`);
      const { value, doubt } = parseWholeNumber(cells[column], separator === ',' ? 'english' : 'unknown');
      if (doubt) messages.warn(`${quote(cells[column])} is read as ${value}. ${doubt}`);
      return value;
    };
    const append = (high: bigint, { name, bits: { length } }: NamedInput, at: number): bigint => {
      const value = valueIn(columns[at]);
      const bits = BigInt.asUintN(length, value);
      if (value === bits || (length > 1 && value === BigInt.asIntN(length, value)))
        return (high << BigInt(length)) | bits;
      const hint = /^[01]{2,}$/.test(cells[columns[at]])
        ? ' If it is binary, put 0b before such values.'
        : '';
      throw new InputError(
        `${quote(cells[columns[at]])} is no value of the ${length}-bit input ${printable(name)}.${hint}`,
      );
    };
    messages.line = line;
    messages.locating(() => {
      const count = countColumn < 0 ? 1 : Number(valueIn(countColumn));
      if (count < 0) throw new InputError(`The count ${count} is below 0.`);
      rows.push({ operands: [inputs.reduceRight(append, 0n)], count });
    });
  }
  if (!rows.some(({ count }) => count > 0)) throw new InputError(`${file} has no row with a count above 0.`);
  return workloadOf({ widths: [widthOf(inputs)], signed: false }, rows);
}

async function textOf(chunks: Chunks, file: string): Promise<string> {
  const parts: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of chunks) {
    if ((bytes += chunk.length) > MAX_FILE_BYTES)
      throw new InputError(
        `${file} is too large for a table of inputs. Merge equal rows, with a column "count".`,
      );
    parts.push(chunk);
  }
  return decodeText(Buffer.concat(parts));
}
