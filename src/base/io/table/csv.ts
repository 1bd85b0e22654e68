// Prints large tables in WebAssembly, since making a string of each field is slow.
import { sumOf } from '../../sum.js';
import { exportsOf, growTo } from '../../wasm.js';
import { Texts } from './texts.js';

/** Finite numbers, or positions among `texts`. NaN is an empty field. */
export interface Column {
  readonly values: Float64Array | Int32Array;
  readonly texts?: Texts;
}

/** The exports of `./assembly`. */
interface Exports {
  readonly memory: WebAssembly.Memory;
  heapBase(): number;
  /**
   * Returns where the rows end. `values` has doubles by column, then row. `texts` has for each column 0, or the
   * address of a list: where its texts lie, then their bounds from there.
   */
  putRows(values: number, texts: number, columns: number, rows: number, to: number): number;
}

const CHUNK_BYTES = 2 ** 19;
const NUMBER_BYTES = 25;
/** What the printer may read and write beyond a text or a number. */
const SPARE_BYTES = 32;

/** The columns by name, as chunks of whole lines. **Each chunk is overwritten by the next.** */
export function* columnsCsv(named: Readonly<Record<string, Column>>): Generator<Uint8Array> {
  yield Buffer.from(`${Object.keys(named).join()}\n`);
  const columns = Object.values(named);
  const printer = new Printer(columns);
  for (let first = 0; first < columns[0].values.length; first += printer.rowsAtOnce)
    yield printer.print(first);
}

/** A text for each row. */
export function textColumn(texts: readonly string[], kind?: 'numbers'): Column {
  const values = new Int32Array(texts.length).map((_, row) => row);
  return { values, texts: new Texts(texts.length, (row) => texts[row], kind) };
}

/** Of chunks that overwrite each other. */
export function textOf(chunks: Iterable<Uint8Array>): string {
  return Array.from(chunks, (chunk) => new TextDecoder().decode(chunk)).join('');
}

class Printer {
  readonly rowsAtOnce: number;
  private readonly exports: Exports;
  private top: number;
  private readonly values: number;
  private readonly texts: number;
  private readonly lines: number;

  constructor(private readonly columns: readonly Column[]) {
    const putPowerOfTen = (power: number, to: number): void => {
      const bits = leadingBitsOfTenTo(power);
      new BigUint64Array(this.exports.memory.buffer, to).set([bits, bits >> 64n]);
    };
    this.exports = exportsOf('table', { shortest: { putPowerOfTen } });
    this.top = this.exports.heapBase();

    const lists = [...new Set(columns.map(({ texts }) => texts))];
    const addresses = lists.map((texts) => (texts ? this.store(texts) : 0));
    const rowBytes = sumOf(columns, ({ texts }) => 1 + (texts?.longest ?? NUMBER_BYTES));
    this.rowsAtOnce = Math.ceil(CHUNK_BYTES / rowBytes);
    this.values = this.reserve(8 * columns.length * this.rowsAtOnce);
    this.lines = this.reserve(rowBytes * this.rowsAtOnce);
    this.texts = this.reserve(4 * columns.length);
    new Uint32Array(this.exports.memory.buffer, this.texts).set(
      columns.map(({ texts }) => addresses[lists.indexOf(texts)]),
    );
  }

  print(first: number): Uint8Array {
    const { columns, exports, lines } = this;
    const rows = Math.min(this.rowsAtOnce, columns[0].values.length - first);
    const room = new Float64Array(exports.memory.buffer, this.values);
    columns.forEach(({ values }, column) => room.set(values.subarray(first, first + rows), column * rows));
    const end = exports.putRows(this.values, this.texts, columns.length, rows, lines) >>> 0;
    return new Uint8Array(exports.memory.buffer, lines, end - lines);
  }

  /** As `putRows` takes them. */
  private store({ bounds, chunks }: Texts): number {
    const address = this.reserve(4 + bounds.byteLength + bounds[bounds.length - 1]);
    const { buffer } = this.exports.memory;
    let end = address + 4 + bounds.byteLength;
    new Uint32Array(buffer, address)[0] = end;
    new Uint32Array(buffer, address + 4).set(bounds);
    for (const chunk of chunks) {
      new Uint8Array(buffer, end).set(chunk);
      end += chunk.length;
    }
    return address;
  }

  private reserve(bytes: number): number {
    const start = 8 * Math.ceil(this.top / 8);
    this.top = start + bytes + SPARE_BYTES;
    growTo(this.exports.memory, this.top);
    return start;
  }
}

/** 128 of them, rounded up. */
function leadingBitsOfTenTo(power: number): bigint {
  const whole = 10n ** BigInt(Math.abs(power));
  const length = BigInt(whole.toString(2).length);
  const [above, below] = power >= 0 ? [whole << 128n, 1n << length] : [1n << (127n + length), whole];
  return (above + below - 1n) / below;
}
