// Sets one instance apart from the harness around it.
import { InputError, listSome, quote } from '../../base/errors.js';
import { HARNESS_BLOCK, instanceOf, TOP_BLOCK } from './figures.js';
import type { Netlist } from './netlist.js';
import { matcherFor } from './paths.js';

/** `divide` gives a netlist's cells their blocks, and sees those of the instance alone. */
export function withScope(
  netlist: Netlist,
  scope: string,
  divide: (netlist: Netlist) => Netlist,
  place: string,
): Netlist {
  const matchers = [scope, scope.replaceAll('.', '/')].map(matcherFor);
  const inside = netlist.cells.filter((cell) => matchers.some((matches) => matches(cell)));
  if (inside.length === 0) {
    const instances = [...new Set(netlist.cells.map(instanceOf))].filter((name) => name !== TOP_BLOCK);
    const known =
      instances.length > 0 ? `The top module has ${listSome(instances)}` : 'The top module has none';
    throw new InputError(`${place}: there is no instance ${quote(scope)} with gates. ${known}.`);
  }
  const divided = divide({ ...netlist, cells: inside }).cells;
  const inBlock = new Map(inside.map((cell, at) => [cell, divided[at]]));
  const cells = netlist.cells.map((cell) => inBlock.get(cell) ?? { ...cell, block: HARNESS_BLOCK });
  return { ...netlist, cells };
}
