// Divides a netlist into the blocks that an FMECA has rows for: by its instances where they tell something.
import { InputError, quote } from '../../base/errors.js';
import { instanceOf, TOP_BLOCK } from './figures.js';
import type { Cell, Netlist } from './netlist.js';
import { matcherFor } from './paths.js';
import { blocksBySink } from './sinks.js';
import { sumOf, groupBy } from '../../base/lists.js';

/** The levels of instances that make a block, or names with the paths that each covers. */
export type BlockChoice = number | Readonly<Record<string, readonly string[]>>;

/** Fewer cells than this are no block worth a row among many, and not worth dividing. */
const FEW_CELLS = 16;
const MANY_BLOCKS = 32;
/** An instance with this share of the area is only a wrapper. */
const NEARLY_ALL = 0.9;

/** `place` is where the choice was made, for messages. */
export function withBlocks(netlist: Netlist, choice: BlockChoice | undefined, place: string): Netlist {
  const found = typeof choice === 'number' ? blocksAt(netlist, choice, false) : likeliestBlocks(netlist);
  const divided = inBlocks(netlist, found);
  if (typeof choice !== 'object') return divided;
  const matchers = Object.entries(choice).flatMap(([name, paths]) =>
    paths.map((path) => ({ name, path, matches: matcherFor(path) })),
  );
  const stray = matchers.find(({ matches }) => !divided.cells.some(matches));
  if (stray)
    throw new InputError(
      `${place}: there is no instance ${quote(stray.path)}. "faultmeter synth" lists the blocks.`,
    );
  return inBlocks(
    netlist,
    divided.cells.map((cell, at) => matchers.find(({ matches }) => matches(cell))?.name ?? found[at]),
  );
}

function inBlocks(netlist: Netlist, blocks: readonly string[]): Netlist {
  const cells = netlist.cells.map((cell, at) =>
    blocks[at] === instanceOf(cell) ? cell : { ...cell, block: blocks[at] },
  );
  return { ...netlist, cells };
}

/** The top level, unless that is only a wrapper. */
function likeliestBlocks(netlist: Netlist): string[] {
  const { cells } = netlist;
  const whole = sumOf(cells, sizeOf);
  for (let depth = 1; ; depth++) {
    const blocks = blocksAt(netlist, depth, true);
    const sizes = new Map<string, number>();
    blocks.forEach((block, at) => sizes.set(block, (sizes.get(block) ?? 0) + sizeOf(cells[at])));
    if (cells.length < FEW_CELLS || [...sizes.values()].every((size) => size < NEARLY_ALL * whole))
      return blocks;
    if (cells.every((cell) => pathOf(cell, depth + 1) === pathOf(cell, depth)))
      return blocksAt(netlist, 0, true);
  }
}

/** Cells outside any instance are grouped by what they feed, if they are much of the circuit. */
function blocksAt(netlist: Netlist, depth: number, dissolvesSmall: boolean): string[] {
  const { cells } = netlist;
  let paths = cells.map((cell) => pathOf(cell, depth));
  const instances = groupBy(paths, (path) => path);
  if (dissolvesSmall && instances.size > MANY_BLOCKS)
    paths = paths.map((path) => ((instances.get(path) as unknown[]).length < FEW_CELLS ? undefined : path));
  const loose = cells.filter((_, at) => paths[at] === undefined);
  const isMuch = loose.length >= FEW_CELLS && 2 * sumOf(loose, sizeOf) >= sumOf(cells, sizeOf);
  return (isMuch || depth === 0 ? blocksBySink(netlist, paths) : paths).map((block) => block ?? TOP_BLOCK);
}

/** Cells without an area count too. */
const sizeOf = ({ type }: Cell): number => type.area || 1;

/** The first levels of a cell's instance path. Flattening leaves that in its name, with slashes or with dots. */
function pathOf({ name }: Cell, depth: number): string | undefined {
  // The rest of a name that Yosys made up is no path, but may hold a file's.
  const path = name.includes('$') ? name.replace(/^\$flatten|\\/g, '').replace(/(^|[./])\$.*/s, '$1') : name;
  const separator = path.includes('/') ? '/' : '.';
  let end = 0;
  for (let level = 0; level < depth && path.includes(separator, end + 1); level++)
    end = path.indexOf(separator, end + 1);
  return end > 0 ? path.slice(0, end) : undefined;
}
