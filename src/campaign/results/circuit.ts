// A circuit as JSON, so that a result folder needs neither the sources nor Yosys.
import { sha256 } from '../../base/io/files.js';
import type { Circuit, Clocking, Lane } from '../../gates/circuit/circuit.js';
import type { Cell, CellType, Netlist } from '../../gates/netlist/netlist.js';
import { groupBy } from '../../base/lists.js';

type Levels = readonly [bit: number, value: boolean][];

interface StoredCircuit
  extends
    Omit<Netlist, 'cells'>,
    Pick<Circuit, 'signed' | 'signedResult' | 'op' | 'alarms' | 'mechanisms' | 'ignored'> {
  readonly clocking?: Omit<Clocking, 'setup'> & { readonly setup: readonly Levels[] };
  readonly lanes: readonly (Omit<Lane, 'offset'> & { readonly offset: string })[];
  readonly ties: Levels;
  readonly types: readonly CellType[];
  /** By block, the positions of the cells whose names do not tell it. */
  readonly blocks?: readonly [block: string, cells: readonly number[]][];
  readonly cells: readonly [
    name: string,
    type: number,
    nets: readonly number[],
    source: string,
    startsAtOne?: Cell['startsAtOne'],
  ][];
}

export function circuitToJson({ netlist, lanes, ties, clocking, ...plain }: Circuit): string {
  const types = [...new Set(netlist.cells.map(({ type }) => type))];
  const typeIndex = new Map(types.map((type, at) => [type, at]));
  const blocks = groupBy([...netlist.cells.keys()], (at) => netlist.cells[at].block);
  blocks.delete(undefined);
  const stored: StoredCircuit = {
    ...netlist,
    ...plain,
    clocking: clocking && { ...clocking, setup: clocking.setup.map((cycle) => [...cycle]) },
    lanes: lanes.map((lane) => ({ ...lane, offset: String(lane.offset) })),
    ties: [...ties],
    types,
    blocks: blocks.size > 0 ? ([...blocks] as [string, number[]][]) : undefined,
    cells: netlist.cells.map(({ name, type, nets, source, startsAtOne }) => {
      const at = typeIndex.get(type) as number;
      return startsAtOne ? [name, at, nets, source, startsAtOne] : [name, at, nets, source];
    }),
  };
  return `${JSON.stringify(stored)}\n`;
}

export function circuitFromJson(json: string): Circuit {
  const {
    signed,
    signedResult,
    op,
    alarms,
    mechanisms,
    ignored,
    clocking,
    lanes,
    ties,
    types,
    blocks = [],
    cells,
    ...rest
  } = JSON.parse(json) as StoredCircuit;
  const blockAt = new Map(blocks.flatMap(([block, positions]) => positions.map((at) => [at, block])));
  return {
    netlist: {
      ...rest,
      cells: cells.map(([name, type, nets, source, startsAtOne], at) => ({
        name,
        type: types[type],
        nets,
        source,
        ...(startsAtOne && { startsAtOne }),
        ...(blockAt.has(at) && { block: blockAt.get(at) }),
      })),
    },
    lanes: lanes.map((lane) => ({ ...lane, offset: BigInt(lane.offset) })),
    ties: new Map(ties),
    clocking: clocking && { ...clocking, setup: clocking.setup.map((cycle) => new Map(cycle)) },
    op,
    alarms,
    mechanisms,
    ignored,
    signed,
    signedResult,
  };
}

/** Covers all that decides what a fault does, and not where in its sources or in which block a cell stands. */
export function circuitHash(circuit: Circuit): string {
  const cells = circuit.netlist.cells.map((cell) => ({ ...cell, source: '', block: undefined }));
  const { netlist, lanes, ties, clocking, alarms, ignored } = circuit;
  return sha256(
    circuitToJson({
      netlist: { ...netlist, cells },
      lanes,
      ties,
      clocking,
      alarms,
      ignored,
      op: null,
      signed: false,
    }),
  );
}
