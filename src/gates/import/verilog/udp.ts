// User-defined primitives, which Yosys cannot read. Only 0 and 1 exist here: where a table gives x, a gate gives 0 and a stored bit stays.
import { InputError, printable } from '../../../base/errors.js';
import { and, type Logic, not } from '../../netlist/logic.js';
import type { CellType } from '../../netlist/netlist.js';
import { gateType, logicOfTable, storageType } from './functions.js';

export interface Udp {
  readonly name: string;
  /** `file:line` */
  readonly place: string;
  /** The output first. */
  readonly ports: readonly string[];
  /** Without spaces, as in `0(01):?:0`. */
  readonly rows: readonly string[];
  readonly startsAtOne: boolean;
}

interface Row {
  readonly inputs: readonly string[];
  readonly state: string;
  readonly result: string;
  readonly hasEdge: boolean;
}

type Bit = 0 | 1;

const MAX_INPUTS = 12;
const EDGES: Readonly<Record<string, string | undefined>> = {
  r: '(01)',
  p: '(01)',
  f: '(10)',
  n: '(10)',
  '*': '(??)',
};

const bitOf = (values: number, pin: number): Bit => ((values >> pin) & 1) as Bit;
const fits = (symbol: string, value: number): boolean =>
  symbol === '?' || symbol === 'b' || symbol === String(value);

export function udpType(udp: Udp): CellType {
  const [output, ...inputs] = udp.ports;
  if (inputs.length > MAX_INPUTS) throw unusable(udp, `has more than ${MAX_INPUTS} inputs`);
  const isSequential = udp.rows.some((row) => row.split(':').length > 2);
  const table = new Table(udp.rows.map((row) => parseRow(udp, row, isSequential)));
  if (!isSequential)
    return gateType(udp.name, inputs, {
      [output]: logicOfTable(inputs.length, (values) => table.result(values, 0) === 1),
    });

  const pins = [...inputs.keys()];
  const forced = Array.from({ length: 2 ** inputs.length }, (_, values) => table.forced(values, pins));
  const edges = pins.flatMap((pin) => [0, 1].map((level) => ({ pin, level })));
  const [edge, ...more] = edges.filter(({ pin, level }) =>
    forced.some(
      (value, values) =>
        value === undefined &&
        bitOf(values, pin) === level &&
        (table.result(values, 0, pin) === 1 || table.result(values, 1, pin) === 0),
    ),
  );
  if (more.length > 0) throw unusable(udp, 'is neither a latch nor a flip-flop with one clock edge');
  const stored = inputs.length;
  const outputs = { [output]: stored };
  const when = logicOfTable(stored, (values) => forced[values] !== undefined);
  const force = { when, value: logicOfTable(stored, (values) => forced[values] === 1) };
  if (!edge) {
    const enable = enableOf(forced, pins) ?? when;
    return storageType(udp.name, inputs, outputs, { clock: false, enable, next: stored, force });
  }
  const next = logicOfTable(stored + 1, (row) => {
    const values = (row & ~(1 << stored) & ~(1 << edge.pin)) | (edge.level << edge.pin);
    return (table.result(values, bitOf(row, stored), edge.pin) ?? bitOf(row, stored)) === 1;
  });
  const clock = edge.level ? edge.pin : not(edge.pin);
  return storageType(udp.name, inputs, outputs, { clock, next, force: when === false ? undefined : force });
}

/** The pins that close a latch through which data pass, as opposed to those that set or clear it. */
function enableOf(forced: readonly (Bit | undefined)[], pins: readonly number[]): Logic | undefined {
  const data = pins.filter((pin) =>
    forced.every((value, values) => (value === undefined) === (forced[values ^ (1 << pin)] === undefined)),
  );
  const open = forced.findIndex((value, values) => data.some((pin) => forced[values ^ (1 << pin)] !== value));
  if (open < 0) return undefined;
  const closing = pins.filter((pin) => forced[open ^ (1 << pin)] === undefined);
  return and(true, ...closing.map((pin) => (bitOf(open, pin) ? pin : not(pin))));
}

function parseRow(udp: Udp, text: string, isSequential: boolean): Row {
  const fields = text.toLowerCase().split(':');
  const inputs = (fields[0].match(/\([01x?b]{2}\)|./g) ?? []).map((symbol) => EDGES[symbol] ?? symbol);
  const [state, result] = isSequential ? fields.slice(1) : ['?', fields[1]];
  const isWellFormed =
    inputs.length === udp.ports.length - 1 &&
    inputs.every((symbol) => /^[01x?b]$|^\(../.test(symbol)) &&
    /^[01x?b]:[01x-]$/.test(`${state}:${result}`);
  if (!isWellFormed) throw unusable(udp, `has a row that does not fit its ports, ${text.slice(0, 80)}`);
  return { inputs, state, result, hasEdge: inputs.some((symbol) => symbol.length > 1) };
}

function unusable({ place, name }: Udp, why: string): InputError {
  return new InputError(
    printable(`${place}: primitive ${name} ${why}. Give the cells' Liberty file with --liberty.`),
  );
}

class Table {
  private readonly rows: readonly Row[];

  constructor(rows: readonly Row[]) {
    // A row of levels wins over one with an edge.
    this.rows = rows.toSorted((x, y) => Number(x.hasEdge) - Number(y.hasEdge));
  }

  /** After one pin has changed to its bit in `values`; without one, by the rows of levels alone. Undefined for x. */
  result(values: number, state: Bit, changed?: number): Bit | undefined {
    const matches = (symbol: string, pin: number): boolean =>
      symbol.length === 1
        ? fits(symbol, bitOf(values, pin))
        : pin === changed && fits(symbol[1], 1 - bitOf(values, pin)) && fits(symbol[2], bitOf(values, pin));
    const result = this.rows.find((row) => fits(row.state, state) && row.inputs.every(matches))?.result;
    return result === '-' ? state : result === '1' ? 1 : result === '0' ? 0 : undefined;
  }

  /** The bit that these inputs bring about whichever came last, as under a reset or in an open latch. */
  forced(values: number, pins: readonly number[]): Bit | undefined {
    return ([0, 1] as const).find((value) => {
      const other = (1 - value) as Bit;
      const results = pins.map((pin) => this.result(values, other, pin));
      return results.includes(value) && !results.includes(other);
    });
  }
}
