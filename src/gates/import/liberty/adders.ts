// Finds the gates of full and half adders, and puts a library's adder cells in their place.
import { gate } from '../../netlist/gates.js';
import { evaluate } from '../../netlist/logic.js';
import { type Cell, type CellType, FIRST_NET, inputNets, type Netlist } from '../../netlist/netlist.js';
import { type TruthTable, TABLES, VARIABLES } from './matches.js';
import { instanceOf, isGate, outputOf, readersOf } from './plain-gates.js';
import { groupBy } from '../../../base/lists.js';

/** The gates that make one net of a few others. Both are in order, so the last gate is the one that drives it. */
interface Cone {
  readonly leaves: readonly number[];
  readonly gates: readonly Cell[];
}

const MAX_LEAVES = 3;
const MAX_GATES = 12;
const MAX_CONES = 32;

const [X, Y, Z] = VARIABLES;
/** By the number of inputs. */
const SUMS: Readonly<Record<number, TruthTable>> = { 2: X ^ Y, 3: X ^ Y ^ Z };
const carryOf = (inputs: number, [x, y, z]: readonly TruthTable[]): TruthTable =>
  inputs === 2 ? x & y : (x & y) | (x & z) | (y & z);

/** The variables, with those inverted whose bit is set. */
const invertedBy = (mask: number): TruthTable[] => VARIABLES.map((table, at) => table ^ -((mask >> at) & 1));
const masksOf = (inputs: number): number[] => Array.from({ length: 1 << inputs }, (_, mask) => mask);
const isSameOrInverse = (x: TruthTable, y: TruthTable): boolean => x === y || x === ~y;

function roleOf(table: TruthTable, inputs: number): 'sum' | 'carry' | undefined {
  if (!(inputs in SUMS)) return undefined;
  if (isSameOrInverse(table, SUMS[inputs])) return 'sum';
  const isCarry = masksOf(inputs).some((mask) => isSameOrInverse(table, carryOf(inputs, invertedBy(mask))));
  return isCarry ? 'carry' : undefined;
}

/** The smallest full adder and half adder among these cells, as far as there are any. */
export function addersAmong(cells: readonly CellType[]): CellType[] {
  const adders = cells
    .filter(({ inputs, logic, flipFlop }) => {
      if (flipFlop || logic.length !== 2 || !(inputs.length in SUMS)) return false;
      const roles = logic.map((output) => roleOf(evaluate(output, VARIABLES, TABLES), inputs.length));
      return roles.includes('sum') && roles.includes('carry');
    })
    .sort((x, y) => x.area - y.area);
  return [3, 2].flatMap((count) => adders.find(({ inputs }) => inputs.length === count) ?? []);
}

/**
 * Redundancy stays: an adder takes only gates that nothing else reads, none that repeat each other, and no sum or
 * carry that has a copy, since it could pair those of two copies. Inverters that it needs are left as plain gates.
 */
export function withAdders(netlist: Netlist, type: CellType): Netlist {
  const count = type.inputs.length;
  const readers = readersOf(netlist);

  const candidates = conesOf(netlist).flatMap((cone) => {
    if (cone.leaves.length !== count || rootOf(cone).type.inputs.length < 2) return [];
    const tables = tablesOf(cone);
    const role = roleOf(tables[tables.length - 1], count);
    return role ? { ...cone, role, tables } : [];
  });
  let { netCount } = netlist;
  const replaced = new Map<Cell, Cell[]>();
  for (const pair of groupBy(candidates, (cone) => `${instanceOf(rootOf(cone))} ${cone.leaves}`).values()) {
    if (pair.length !== 2 || pair[0].role === pair[1].role) continue;
    const [gates, roots] = [new Set(pair.flatMap((cone) => cone.gates)), pair.map(rootOf)];
    const isPrivate = (cell: Cell): boolean =>
      roots.includes(cell) ||
      (readers.get(outputOf(cell)) ?? []).every((reader) => reader && gates.has(reader));
    if (pair.some(repeatsItself) || ![...gates].every((cell) => !replaced.has(cell) && isPrivate(cell)))
      continue;
    for (const cell of gates) replaced.set(cell, []);
    const outputs = pair.map((cone) => ({
      net: outputOf(rootOf(cone)),
      table: cone.tables.at(-1) as TruthTable,
    }));
    // Where the first of the two stood, before all their readers.
    replaced.set(
      roots[0],
      adderCells(type, roots[1], pair[0].leaves, outputs, () => netCount++),
    );
  }
  if (replaced.size === 0) return netlist;
  return { ...netlist, netCount, cells: netlist.cells.flatMap((cell) => replaced.get(cell) ?? cell) };
}

const rootOf = ({ gates }: Cone): Cell => gates[gates.length - 1];

/** Each lies within one instance. */
function conesOf({ cells }: Netlist): Cone[] {
  const known = new Map<number, Cone[]>();
  return cells.filter(isGate).flatMap((cell) => {
    let cones: Cone[] = [{ leaves: [], gates: [] }];
    for (const net of inputNets(cell)) {
      const before = known.get(net) ?? [];
      const isNear = before.length > 0 && instanceOf(rootOf(before[0])) === instanceOf(cell);
      const parts = [{ leaves: [net], gates: [] }, ...(isNear ? before : [])];
      cones = cones.flatMap((cone) => parts.flatMap((part) => joined(cone, part)));
    }
    const whole = cones
      .filter(
        ({ leaves, gates }) =>
          leaves[0] >= FIRST_NET && gates.every((inner) => !leaves.includes(outputOf(inner))),
      )
      .slice(0, MAX_CONES)
      .map(({ leaves, gates }) => ({ leaves, gates: [...gates, cell] }));
    known.set(outputOf(cell), whole);
    return whole;
  });
}

function joined(x: Cone, y: Cone): Cone[] {
  const leaves = [...new Set([...x.leaves, ...y.leaves])].sort((a, b) => a - b);
  if (leaves.length > MAX_LEAVES) return [];
  const gates = [...new Set([...x.gates, ...y.gates])];
  return gates.length < MAX_GATES ? [{ leaves, gates }] : [];
}

/** By gate. */
function tablesOf({ leaves, gates }: Cone): TruthTable[] {
  const tables = new Map(leaves.map((net, at) => [net, VARIABLES[at]]));
  return gates.map((cell) => {
    const inputs = inputNets(cell).map((net) => tables.get(net) as TruthTable);
    const table = evaluate(cell.type.logic[0], inputs, TABLES);
    tables.set(outputOf(cell), table);
    return table;
  });
}

function repeatsItself({ gates, tables }: Cone & { readonly tables: readonly TruthTable[] }): boolean {
  const joining = tables.filter((_, at) => gates[at].type.inputs.length > 1);
  return new Set(joining.map((table) => Math.max(table, ~table))).size < joining.length;
}

/** The adder, with as few inverters around it as give these outputs. */
function adderCells(
  type: CellType,
  named: Cell,
  leaves: readonly number[],
  outputs: readonly { readonly net: number; readonly table: TruthTable }[],
  newNet: () => number,
): Cell[] {
  const wirings = masksOf(leaves.length).flatMap((mask) => {
    const pins = type.logic.flatMap((logic) => {
      const table = evaluate(logic, invertedBy(mask), TABLES);
      const output = outputs.find((wanted) => isSameOrInverse(wanted.table, table));
      return output ? { net: output.net, isInverted: output.table !== table } : [];
    });
    const inputs = leaves.map((net, at) => ({ net, isInverted: Boolean((mask >> at) & 1) }));
    return pins.length === outputs.length ? [[...inputs, ...pins]] : [];
  });
  const invertersOf = (pins: (typeof wirings)[number]): number => pins.filter((pin) => pin.isInverted).length;
  const best = wirings.reduce((x, y) => (invertersOf(y) < invertersOf(x) ? y : x));

  const [before, after]: Cell[][] = [[], []];
  const nets = best.map(({ net, isInverted }, pin) => {
    if (!isInverted) return net;
    const [inner, isInput] = [newNet(), pin < leaves.length];
    const name = `${named.name}_${isInput ? 'in' : 'out'}`;
    (isInput ? before : after).push({
      ...named,
      name,
      type: gate('NOT', 1),
      nets: isInput ? [net, inner] : [inner, net],
    });
    return inner;
  });
  return [...before, { ...named, type, nets }, ...after];
}
