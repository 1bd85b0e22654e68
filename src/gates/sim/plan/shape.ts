import { applyGate, type Graph } from '../../graph/graph.js';
import { type Change, INVERTED } from '../../graph/injector.js';
import { COPY, NOT, XOR } from '../../graph/ops.js';
import type { Algebra } from '../../netlist/logic.js';
import { FIRST_INNER, FIRST_OUTPUT, MAX_GATES, MAX_INPUTS, MAX_OUTPUTS } from '../assembly/layout.js';
import type { Macro } from './macros.js';
import type { InversionTables } from './inversions.js';

/** A bit for each of 32 minterms. */
const MINTERMS: Algebra<number> = {
  constant: (value) => (value ? -1 : 0),
  not: (x) => ~x,
  and: (x, y) => x & y,
  or: (x, y) => x | y,
  xor: (x, y) => x ^ y,
};
/** The inputs' values over minterms 0 to 31, and 32 to 63. */
const INPUT_PATTERNS = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000]
  .flatMap((half) => [half, half])
  .concat(0, -1);
/** By how much each output changes: -1, 0 or 1. */
type Move = readonly [bigint, bigint];
/** Those of a macro's two outputs; the second is 0 if it has one. */
export type PlaceValues = readonly [bigint, bigint];
/** By 4 * the outputs before + those after. */
const MOVES = [0n, 1n, 2n, 3n].flatMap((from, _, all) =>
  all.map((to): Move => [(to & 1n) - (from & 1n), (to >> 1n) - (from >> 1n)]),
);
// Scratch space.
const FAULTY = new Int32Array(2 * (MAX_INPUTS + MAX_GATES));
const DIFFERENCES = new Int32Array(2 * MAX_OUTPUTS);

/** A macro's wiring, apart from where it stands. Values are numbered: the inputs, then the gates. */
export class Shape {
  /** By value and change, once they are asked for. */
  private readonly tables: number[] = [];
  /** Two words for each value, with a bit for each minterm. */
  private knownGolden?: Int32Array;
  private knownValues?: Uint8Array;
  private knownMoves?: Move[][];

  constructor(
    readonly inputs: number,
    /** Three numbers for each gate: operation, x, y. */
    private readonly gates: Uint8Array,
    private readonly outputs: readonly number[],
  ) {}

  /** The table, among `all`, of what it does to the outputs if a value is held at 0 or 1, or `INVERTED`. */
  tableOf(value: number, change: Change, all: InversionTables): number {
    const at = 3 * value + change;
    this.tables[at] ??= all.add(1 << this.inputs, this.differences(value, change));
    return this.tables[at];
  }

  /** By minterm: the first output in bit 0, the second in bit 1. */
  get outputValues(): Uint8Array {
    if (this.knownValues) return this.knownValues;
    const [{ golden }, values] = [this, new Uint8Array(1 << this.inputs)];
    this.outputs.forEach((value, output) => {
      for (let minterm = 0; minterm < values.length; minterm++)
        values[minterm] |= ((golden[2 * value + (minterm >> 5)] >>> minterm) & 1) << output;
    });
    this.knownValues = values;
    return values;
  }

  /** For each input, the ways in which the outputs can move as it rises. */
  get moves(): readonly (readonly Move[])[] {
    const values = this.outputValues;
    this.knownMoves ??= Array.from({ length: this.inputs }, (_, input) => {
      const bit = 1 << input;
      let seen = 0;
      for (let minterm = 0; minterm < values.length; minterm++)
        if (minterm & bit) seen |= 1 << (4 * values[minterm - bit] + values[minterm]);
      return MOVES.filter((_, at) => seen & (1 << at));
    });
    return this.knownMoves;
  }

  /** The kernel's code (see layout.ts). Taps need none, except those, by their values, that a fault changes. */
  code(changes?: ReadonlyMap<number, Change>): number[] {
    // For each value, the one that it copies, or else itself.
    const source = Array.from({ length: this.inputs }, (_, input) => input);
    for (let at = 0; at < this.gates.length; at += 3) {
      source.push(
        this.gates[at] === COPY && !changes?.has(source.length) ? source[this.gates[at + 1]] : source.length,
      );
    }
    const results = this.outputs.map((value) => source[value]);
    // For each value, the local that holds it.
    const locals = source.slice(0, this.inputs);
    const code: number[] = [];
    for (let at = 0, inner = FIRST_INNER; at < this.gates.length; at += 3) {
      const op = this.gates[at];
      const x = this.gates[at + 1];
      const y = this.gates[at + 2];
      const change = changes?.get(locals.length);
      if (op === COPY && change === undefined) {
        locals.push(locals[x]);
        continue;
      }
      const output = results.indexOf(locals.length);
      const target = output >= 0 ? FIRST_OUTPUT + output : inner++;
      // A tap reads one value twice, and their exclusive or is 0.
      code.push(change === undefined ? op : change === INVERTED ? NOT : XOR, target, locals[x], locals[y]);
      if (change === 1) code.push(NOT, target, target, target);
      locals.push(target);
    }
    results.forEach((value, output) => {
      const target = FIRST_OUTPUT + output;
      if (locals[value] !== target) code.push(COPY, target, locals[value], locals[value]);
    });
    return code;
  }

  private get golden(): Int32Array {
    if (this.knownGolden) return this.knownGolden;
    this.knownGolden = new Int32Array(2 * (this.inputs + this.gates.length / 3));
    this.knownGolden.set(INPUT_PATTERNS.slice(0, 2 * this.inputs));
    return this.run(this.knownGolden, this.inputs);
  }

  /** Two words for each output, with a bit for each minterm in which the change makes it wrong. */
  private differences(changed: number, change: Change): Int32Array {
    const { golden } = this;
    FAULTY.set(golden);
    for (let word = 2 * changed; word < 2 * changed + 2; word++)
      FAULTY[word] = change === INVERTED ? ~golden[word] : -change;
    this.run(FAULTY, Math.max(this.inputs, changed + 1));
    DIFFERENCES.fill(0);
    for (let at = 0; at < 2 * this.outputs.length; at++) {
      const word = 2 * this.outputs[at >> 1] + (at & 1);
      DIFFERENCES[at] = golden[word] ^ FAULTY[word];
    }
    return DIFFERENCES;
  }

  /** Works out the values from `first` on. */
  private run(values: Int32Array, first: number): Int32Array {
    const { gates } = this;
    for (let at = 3 * (first - this.inputs), word = 2 * first; at < gates.length; at += 3) {
      const x = 2 * gates[at + 1];
      const y = 2 * gates[at + 2];
      values[word++] = applyGate(gates[at], values[x], values[y], MINTERMS);
      values[word++] = applyGate(gates[at], values[x + 1], values[y + 1], MINTERMS);
    }
    return values;
  }
}

/** An input's place value: what each of its moves adds to the outputs' sum, modulo 2^width, if that is always the same. */
export function placeValueOf(
  moves: readonly Move[],
  [first, second]: PlaceValues,
  width: number,
): bigint | undefined {
  let placeValue: bigint | undefined;
  for (let at = 0; at < moves.length; at++) {
    const added = BigInt.asIntN(width, moves[at][0] * first + moves[at][1] * second);
    placeValue ??= added;
    if (added !== placeValue) return undefined;
  }
  return placeValue;
}

/** The shape of each macro. A regular circuit has few, and each is tabulated once. */
export function shapesOf({ ops, xs, ys, size }: Graph, macros: readonly Macro[]): Shape[] {
  const known = new Map<string, Shape>();
  const numberOf = new Uint8Array(size);
  // Three bytes for each gate, one for each output, and the two counts that tell them apart.
  const wiring = Buffer.alloc(3 * MAX_GATES + MAX_OUTPUTS + 2);
  return macros.map(({ inputs, gates, outputs }) => {
    let end = 0;
    for (let at = 0; at < inputs.length; at++) numberOf[inputs[at]] = at;
    for (let at = 0; at < gates.length; at++) {
      const node = gates[at];
      wiring[end++] = ops[node];
      wiring[end++] = numberOf[xs[node]];
      wiring[end++] = numberOf[ys[node]];
      numberOf[node] = inputs.length + at;
    }
    for (let at = 0; at < outputs.length; at++) wiring[end++] = numberOf[outputs[at]];
    wiring[end++] = outputs.length;
    wiring[end++] = inputs.length;
    const key = wiring.toString('latin1', 0, end);
    let shape = known.get(key);
    if (!shape) {
      const own = new Uint8Array(wiring.subarray(0, 3 * gates.length));
      const results = outputs.map((node) => numberOf[node]);
      shape = new Shape(inputs.length, own, results);
      known.set(key, shape);
    }
    return shape;
  });
}
