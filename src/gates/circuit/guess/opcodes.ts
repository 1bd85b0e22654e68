// Finds the values that a circuit compares its control inputs with. Random values would never hit an opcode of 17 bits.
import { type Algebra, evaluate } from '../../netlist/logic.js';
import { flipFlopsOf, HIGH, inputNets, LOW, type Netlist, UNCONNECTED } from '../../netlist/netlist.js';

/** Levels for some input bits, each as a mask over all of them. */
export interface Cube {
  readonly ones: bigint;
  readonly zeros: bigint;
}

/** One way to make a net 0, and one to make it 1. Null where none is known. */
type Ways = readonly [low: Cube | null, high: Cube | null];

const ANY: Cube = { ones: 0n, zeros: 0n };
/** Chance finds fewer bits than this. */
const FEWEST_BITS = 4;

const sizeOf = ({ ones, zeros }: Cube): number => (ones | zeros).toString(2).replaceAll('0', '').length;

function both(x: Cube | null, y: Cube | null): Cube | null {
  if (x === ANY || y === ANY) return x === ANY ? y : x;
  const cube = x && y && { ones: x.ones | y.ones, zeros: x.zeros | y.zeros };
  return cube && (cube.ones & cube.zeros) === 0n ? cube : null;
}

function either(x: Cube | null, y: Cube | null): Cube | null {
  if (!x || !y) return x ?? y;
  return x === ANY || (y !== ANY && sizeOf(x) <= sizeOf(y)) ? x : y;
}

const WAYS: Algebra<Ways> = {
  constant: (value) => (value ? [null, ANY] : [ANY, null]),
  not: ([low, high]) => [high, low],
  and: (x, y) => [either(x[0], y[0]), both(x[1], y[1])],
  or: (x, y) => [both(x[0], y[0]), either(x[1], y[1])],
  xor: (x, y) => [either(both(x[0], y[0]), both(x[1], y[1])), either(both(x[0], y[1]), both(x[1], y[0]))],
};

/** What it takes of the `controls` to give some net its rarer value, the most demanding first. */
export function opcodesOf(netlist: Netlist, controls: readonly number[]): Cube[] {
  const ways = new Array<Ways>(netlist.netCount).fill([ANY, ANY]);
  [ways[LOW], ways[HIGH]] = [false, true].map(WAYS.constant);
  for (const bit of controls) {
    const mask = 1n << BigInt(bit);
    ways[netlist.inputs[bit].net] = [
      { ones: 0n, zeros: mask },
      { ones: mask, zeros: 0n },
    ];
  }
  const storing = new Set(flipFlopsOf(netlist));
  for (const cell of netlist.cells) {
    if (storing.has(cell)) continue;
    const inputs = inputNets(cell).map((net) => ways[net]);
    cell.type.logic.forEach((logic, output) => {
      const net = cell.nets[inputs.length + output];
      if (net !== UNCONNECTED) ways[net] = evaluate(logic, inputs, WAYS);
    });
  }
  const cubes = [...new Set(ways.flat())]
    .filter((cube) => cube !== null)
    .filter((cube) => sizeOf(cube) >= FEWEST_BITS);
  const distinct = new Map(cubes.map((cube) => [`${cube.ones} ${cube.zeros}`, cube]));
  return [...distinct.values()].sort((x, y) => sizeOf(y) - sizeOf(x));
}
