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
  const [matches, matchesDotted] = [scope, dotted(scope)].map(matcherFor);
  const inside = netlist.cells.filter(
    (cell) => matches(cell) || matchesDotted({ ...cell, name: dotted(cell.name) }),
  );
  if (inside.length === 0)
    throw new InputError(
      `${place}: there is no instance ${quote(scope)} with gates. ${instancesNear(scope, netlist)}.`,
    );
  const divided = divide({ ...netlist, cells: inside }).cells;
  const inBlock = new Map(inside.map((cell, at) => [cell, divided[at]]));
  const cells = netlist.cells.map((cell) => inBlock.get(cell) ?? { ...cell, block: HARNESS_BLOCK });
  return { ...netlist, cells };
}

/** A path as Verilog writes it. Cells have a slash after an instance, but a dot after a generate block. */
const dotted = (path: string): string => path.replaceAll('/', '.');

/** Those below the instance that the path starts in, else those of the top module. */
function instancesNear(scope: string, { cells }: Netlist): string {
  const outer = [...new Set(cells.map(instanceOf))].filter((name) => name !== TOP_BLOCK);
  const first = outer.find((name) => dotted(scope).startsWith(`${name}.`));
  const inner = new Set(cells.map(({ name }) => name.slice(0, name.lastIndexOf('/'))));
  const below = first ? [...inner].filter((path) => path.startsWith(`${first}/`)) : [];
  if (below.length > 0) return `There ${below.length === 1 ? 'is' : 'are'} ${listSome(below)}`;
  return `The top module has ${outer.length > 0 ? listSome(outer) : 'none'}`;
}
