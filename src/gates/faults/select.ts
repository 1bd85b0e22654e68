import { InputError, listSome, quote } from '../../base/errors.js';
import { blocksOf, PORT_BLOCK } from '../netlist/figures.js';
import type { Cell, Netlist } from '../netlist/netlist.js';
import { matcherFor } from '../netlist/paths.js';
import { type FaultList, inClasses } from './list.js';
import { siteOf } from './sites.js';

export interface Selection {
  /** Instance paths, in which `*` stands for any text. Without any, the whole circuit. */
  readonly only?: readonly string[];
  readonly exclude?: readonly string[];
}

/** Whether a cell lies in the selection, or the ports do, which have none. */
export function selectorOf(
  netlist: Netlist,
  { only = [], exclude = [] }: Selection,
  circuit: string,
): (cell: Cell | undefined) => boolean {
  const places = [undefined, ...netlist.cells];
  const matching = (paths: readonly string[], flag: string): Set<Cell | undefined> =>
    new Set(
      paths.flatMap((path) => {
        const found = places.filter(matcherFor(path));
        if (found.length > 0) return found;
        const blocks = listSome([...blocksOf(netlist).map(({ name }) => name), PORT_BLOCK], 12);
        throw new InputError(
          `${flag} ${quote(path)}: ${circuit} has no such instance. Its blocks are ${blocks}.`,
        );
      }),
    );
  const [included, excluded] = [matching(only, '--only'), matching(exclude, '--exclude')];
  return (cell) => (only.length === 0 || included.has(cell)) && !excluded.has(cell);
}

/** Keeps the faults that lie in the selection. */
export function select(list: FaultList, selection: Selection, circuit: string): FaultList {
  if (!selection.only?.length && !selection.exclude?.length) return list;
  const selected = within(list, selectorOf(list.sites.netlist, selection, circuit));
  if (selected.faults.length > 0) return selected;
  throw new InputError(`${circuit}: --only and --exclude leave no fault. Select more.`);
}

/** A class keeps those of its members whose cells are selected, and is named after one of them. */
export function within(list: FaultList, isSelected: (cell: Cell | undefined) => boolean): FaultList {
  const { sites, members, classOf } = list;
  const kept = [...members.keys()].filter((at) => isSelected(sites.cell(siteOf(members[at]))));

  // Members are in topological order, so the last one kept lies furthest downstream.
  const standIns = new Map<number, number>();
  for (const at of kept) {
    const chosen = standIns.get(classOf[at]);
    if (chosen === undefined || members[chosen] !== list.faults[classOf[at]]) standIns.set(classOf[at], at);
  }
  const chosen = [...standIns.values()].sort((x, y) => x - y);
  const position = new Map(chosen.map((at, index) => [classOf[at], index]));
  const faultsAt = (positions: readonly number[]): number[] => positions.map((at) => members[at]);
  return {
    ...inClasses(
      sites,
      faultsAt(chosen),
      faultsAt(kept),
      kept.map((at) => position.get(classOf[at]) as number),
    ),
    listedAs: list.listedAs && chosen.map((at) => list.listedAs?.[at] as string),
  };
}

/** Only the classes at these positions, whole and in their order. */
export function keepClasses(list: FaultList, positions: readonly number[]): FaultList {
  const kept = [...new Set(positions)].sort((x, y) => x - y);
  const place = new Map(kept.map((position, at) => [position, at]));
  const members = [...list.members.keys()].filter((at) => place.has(list.classOf[at]));
  return {
    ...inClasses(
      list.sites,
      kept.map((position) => list.faults[position]),
      members.map((at) => list.members[at]),
      members.map((at) => place.get(list.classOf[at]) as number),
    ),
    listedAs: list.listedAs && kept.map((position) => list.listedAs?.[position] as string),
  };
}
