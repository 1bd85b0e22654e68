import { gate, type GateKind, GATES } from '../../netlist/gates.js';
import { allValues, evaluate, type Logic, not, PLANES } from '../../netlist/logic.js';
import type { CellType } from '../../netlist/netlist.js';

const MAX_COMPARED_INPUTS = 8;

/** The cell of a sum of products. A cube has 1, 0 or - for each input; `value` is the output where one matches. */
export function coverType(inputs: number, cubes: readonly string[], value: boolean): CellType {
  const products = cubes.map((cube) =>
    [...cube].flatMap((sign, pin): Logic[] => (sign === '-' ? [] : [sign === '1' ? pin : not(pin)])),
  );
  const sum: Logic = {
    op: 'or',
    of: [false, ...products.map((literals): Logic => ({ op: 'and', of: [true, ...literals] }))],
  };
  const logic = value ? sum : not(sum);

  const kinds = (Object.keys(GATES) as GateKind[]).filter(
    (kind) => (inputs === 1) === (kind === 'BUF' || kind === 'NOT'),
  );
  if (inputs <= MAX_COMPARED_INPUTS) {
    const variables = allValues(inputs);
    const tableOf = (of: Logic): bigint => BigInt.asUintN(2 ** inputs, evaluate(of, variables, PLANES));
    const plain = kinds
      .map((kind) => gate(kind, inputs))
      .find((type) => tableOf(type.logic[0]) === tableOf(logic));
    if (plain) return plain;
  }
  // As one complex gate: two transistors for each literal, and an inverter.
  const area = (products.reduce((count, literals) => count + literals.length, 0) + 2) / 3;
  return { ...gate('AND', inputs), name: `SOP${inputs}`, logic: [logic], area };
}

/** The cell of a look-up table. The first input is the lowest bit of the index into it. */
export function tableType(inputs: number, table: bigint): CellType {
  return coverType(inputs, cubesBetween(table, table, inputs).cubes, true);
}

/** Minato's irredundant sum of products: it covers all of `least`, and nothing outside `most`. */
function cubesBetween(least: bigint, most: bigint, inputs: number): { cubes: string[]; covered: bigint } {
  const all = (1n << (1n << BigInt(inputs))) - 1n;
  if (least === 0n) return { cubes: [], covered: 0n };
  if (most === all) return { cubes: ['-'.repeat(inputs)], covered: all };
  const half = 1n << BigInt(inputs - 1);
  const [[least0, least1], [most0, most1]] = [least, most].map((table) => [
    table & (all >> half),
    table >> half,
  ]);
  const low = cubesBetween(least0 & ~most1, most0, inputs - 1);
  const high = cubesBetween(least1 & ~most0, most1, inputs - 1);
  const either = cubesBetween((least0 & ~low.covered) | (least1 & ~high.covered), most0 & most1, inputs - 1);
  return {
    cubes: [low, high, either].flatMap(({ cubes }, at) => cubes.map((cube) => cube + '01-'[at])),
    covered: low.covered | either.covered | ((high.covered | either.covered) << half),
  };
}
