// Blocks for a flat netlist: each gate goes with the register or the output bits that it feeds.
import { type Cell, flipFlopsOf, inputNets, type Netlist, outputNets, UNCONNECTED } from './netlist.js';
import { sumOf, groupBy } from '../../base/lists.js';

const MOST_REGISTERS = 24;
/** A sink that has all the area is cut into so many slices. */
const MOST_SLICES = 8;

/** As in `q[3]_reg`, `q_reg[3]`, `q_reg_3_` and `q[3]$_DFF_P_`. */
const REGISTER_BIT = /^(.+?)(?:_reg)?(?:\[(\d+)\]|_(\d+)_?)?(?:_reg)?(?:\$_\w+)?$/s;
const MADE_UP = /^(\$|_*[a-z]{0,3}_*\d*_*$)/i;

/** The cells that feed one bit, as far as they are known, and the nets that they read. */
interface Cone {
  readonly cells: Cell[];
  readonly nets: number[];
}

/** An output port or a register, lowest bit first. */
interface Sink {
  readonly name: string;
  readonly bits: readonly (Cone & { readonly index: number })[];
}

/** Fills the gaps in `known`, which has a block for some cells, except for gates that feed nothing. */
export function blocksBySink(
  netlist: Netlist,
  known: readonly (string | undefined)[],
): (string | undefined)[] {
  const { cells } = netlist;
  const blocks = new Map(
    cells.flatMap((cell, at) => (known[at] === undefined ? [] : [[cell, known[at]] as const])),
  );
  const flipFlops = flipFlopsOf(netlist);
  const ports = netlist.outputPorts.map(({ name, bits, indices }) => ({
    name,
    bits: bits.map((bit, at) => ({ index: indices[at], nets: [netlist.outputs[bit].net], cells: [] })),
  }));
  const sinks: Sink[] = [...ports, ...registersOf(flipFlops.filter((cell) => !blocks.has(cell)))];
  // Flattening often keeps the path of flip-flops alone.
  const placed = flipFlops.filter((cell) => blocks.has(cell)).map(coneOf);
  grow([...sinks.flatMap(({ bits }) => bits), ...placed], netlist);

  const isLoose = (cell: Cell): boolean => !blocks.has(cell);
  const areaOf = (some: readonly Cell[]): number => sumOf(some, ({ type }) => type.area);
  const whole = areaOf(cells) || 1;
  for (const { name, bits } of sinks) {
    const share = sumOf(bits, (bit) => areaOf(bit.cells.filter(isLoose))) / whole;
    const slices = 2 ** Math.max(0, Math.round(Math.log2(share * MOST_SLICES)));
    const width = Math.max(2, Math.ceil(bits.length / slices));
    for (let first = 0; first < bits.length; first += width) {
      const slice = bits.slice(first, first + width);
      const indices = new Set([slice[slice.length - 1].index, slice[0].index]);
      const range = slice.length === bits.length ? '' : `[${[...indices].join(':')}]`;
      for (const cell of slice.flatMap((bit) => bit.cells).filter(isLoose))
        blocks.set(cell, `(to ${name}${range})`);
    }
  }
  for (const cone of placed)
    for (const cell of cone.cells.filter(isLoose)) blocks.set(cell, blocks.get(cone.cells[0]) as string);
  return cells.map((cell) => blocks.get(cell));
}

const coneOf = (flipFlop: Cell): Cone => ({ nets: [...inputNets(flipFlop)], cells: [flipFlop] });

/**
 * Gives each cell to the first cone that it feeds through the fewest flip-flops. With the lowest bit first, a
 * multiplier's gates go with their column.
 */
function grow(cones: readonly Cone[], netlist: Netlist): void {
  const drivers = new Array<Cell | undefined>(netlist.netCount);
  for (const cell of netlist.cells)
    for (const net of outputNets(cell)) if (net !== UNCONNECTED) drivers[net] = cell;
  const [taken, flipFlops] = [new Set(cones.flatMap(({ cells }) => cells)), new Set(flipFlopsOf(netlist))];
  for (let growing = cones; growing.length > 0; growing = growing.filter(({ nets }) => nets.length > 0)) {
    for (const cone of growing) {
      const open = cone.nets.splice(0);
      for (let net = open.pop(); net !== undefined; net = open.pop()) {
        const cell = drivers[net];
        if (!cell || taken.has(cell)) continue;
        taken.add(cell);
        cone.cells.push(cell);
        (flipFlops.has(cell) ? cone.nets : open).push(...inputNets(cell));
      }
    }
  }
}

/** The widest ones. Other flip-flops, and those whose names say nothing, count as gates. */
function registersOf(flipFlops: readonly Cell[]): Sink[] {
  const bits = flipFlops.flatMap((cell) => {
    const [, name, inBrackets, afterBar] = REGISTER_BIT.exec(cell.name) ?? [];
    return MADE_UP.test(cell.name)
      ? []
      : { name, index: Number(inBrackets ?? afterBar ?? 0), ...coneOf(cell) };
  });
  return [...groupBy(bits, ({ name }) => name)]
    .map(([name, bits]) => ({ name, bits: bits.sort((x, y) => x.index - y.index) }))
    .sort((x, y) => y.bits.length - x.bits.length)
    .slice(0, MOST_REGISTERS);
}
