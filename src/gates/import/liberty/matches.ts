// Which of a library's cells computes a small function, with its inputs in any order and any of them inverted.
import { type Algebra, evaluate } from '../../netlist/logic.js';
import type { CellType } from '../../netlist/netlist.js';

/** A truth table of up to five variables, as 32 bits. */
export type TruthTable = number;

export const MAX_LEAVES = 5;
export const VARIABLES: readonly TruthTable[] = [
  0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000,
].map((table) => table | 0);

export const TABLES: Algebra<TruthTable> = {
  constant: (value) => (value ? -1 : 0),
  not: (x) => ~x,
  and: (x, y) => x & y,
  or: (x, y) => x | y,
  xor: (x, y) => x ^ y,
};

export interface Match {
  /** Without one, the function is its only variable, and a wire will do. */
  readonly type?: CellType;
  readonly area: number;
  /** The variable on each input pin. */
  readonly pins: readonly number[];
  /** Bit v is set if the cell needs variable v inverted. */
  readonly inverted: number;
}

export class Matcher {
  readonly inverter?: CellType;
  /** By the number of variables and the table: the smallest cell for each choice of inverted variables. */
  private readonly matches = Array.from({ length: MAX_LEAVES + 1 }, () => new Map<TruthTable, Match[]>());

  constructor(cells: readonly CellType[]) {
    const gates = cells
      .filter(
        ({ inputs, outputs, flipFlop }) => !flipFlop && outputs.length === 1 && inputs.length <= MAX_LEAVES,
      )
      .toSorted((x, y) => x.area - y.area);
    this.inverter = gates.find(
      ({ inputs, logic }) => inputs.length === 1 && evaluate(logic[0], VARIABLES, TABLES) === ~VARIABLES[0],
    );
    for (const inverted of [0, 1]) this.add(VARIABLES[0] ^ -inverted, { area: 0, pins: [0], inverted });
    for (const type of gates) {
      const { inputs, logic, area } = type;
      // A larger cell of a function that is known already adds nothing.
      if (
        this.find(inputs.length, evaluate(logic[0], VARIABLES, TABLES)).some(({ inverted }) => inverted === 0)
      )
        continue;
      for (const pins of permutations([...inputs.keys()])) {
        for (let inverted = 0; inverted < 1 << inputs.length; inverted++) {
          const values = pins.map((variable) => VARIABLES[variable] ^ -((inverted >> variable) & 1));
          this.add(evaluate(logic[0], values, TABLES), { type, area, pins, inverted });
        }
      }
    }
  }

  find(variables: number, table: TruthTable): readonly Match[] {
    return this.matches[variables]?.get(table) ?? [];
  }

  /** Whether one cell and some inverters compute it. */
  covers(variables: number, table: TruthTable): boolean {
    return this.find(variables, table).length + this.find(variables, ~table).length > 0;
  }

  private add(table: TruthTable, match: Match): void {
    const known = this.find(match.pins.length, table);
    if (known.every(({ inverted }) => inverted !== match.inverted))
      this.matches[match.pins.length].set(table, [...known, match]);
  }
}

function permutations(items: readonly number[]): number[][] {
  if (items.length === 0) return [[]];
  return items.flatMap((first, at) => permutations(items.toSpliced(at, 1)).map((rest) => [first, ...rest]));
}
