// What place and route adds to a netlist, and which is no part of its logic.
import { listSome } from '../../base/errors.js';
import type { Draft, DraftPort } from './build.js';
import { type Cell, HIGH, LOW, outputNets, UNCONNECTED } from './netlist.js';

const POWER = /^([ad]?v(dd|cc)\w*|\w*vpwr\w*|kapwr|vpb\w*|vnw|vbp|vpp|biasnw)$/i;
const GROUND = /^([ad]?v(ss|ee)\w*|[adv]?gnd\w*|vnb|vpw|vbn|vbb|vsub|biaspw)$/i;

/** The constant that a rail or a well of this name carries; undefined for any other name. */
export function supplyLevel(name: string): number | undefined {
  if (POWER.test(name)) return HIGH;
  return GROUND.test(name) ? LOW : undefined;
}

/** Taps, fill, decoupling cells and diodes have no output; a spare gate may have nothing connected. */
function isPhysical({ type, nets }: Cell): boolean {
  return type.outputs.length === 0 || nets.every((net) => net === UNCONNECTED);
}

export function withoutPhysicalCells(draft: Draft): Draft {
  const counts = new Map<string, number>();
  for (const { type } of draft.cells.filter(isPhysical))
    counts.set(type.name, (counts.get(type.name) ?? 0) + 1);
  if (counts.size === 0) return draft;
  const kinds = [...counts].sort(([, x], [, y]) => y - x).map(([name, count]) => `${count} ${name}`);
  draft.warn?.(
    `${draft.file}: cells that compute nothing are left out, with their area: ${listSome(kinds)}.`,
  );
  return { ...draft, cells: draft.cells.filter((cell) => !isPhysical(cell)) };
}

/** Rails are no data: their ports are left out, and a signal pin on one reads a constant. */
export function withoutRails(draft: Draft): Draft {
  const { supplies = new Set<number>() } = draft;
  const suspects = draft.inputs.filter(
    ({ name, nets, indices }) => !indices && (supplies.has(nets[0]) || supplyLevel(name) !== undefined),
  );
  if (suspects.length + supplies.size === 0) return draft;

  const [isUsed, isDriven] = [new Uint8Array(draft.netCount), new Uint8Array(draft.netCount)];
  for (const { nets } of [...draft.cells, ...draft.outputs]) for (const net of nets) isUsed[net] = 1;
  for (const net of draft.cells.flatMap(outputNets)) isDriven[net] = 1;
  const levels = new Map<number, number>();
  for (const net of supplies) {
    const level =
      isUsed[net] && !isDriven[net] ? supplyLevel(draft.netName(net).replace(/^.*\//, '')) : undefined;
    if (level !== undefined) levels.set(net, level);
  }
  const tied = <Part extends Cell | DraftPort>(part: Part): Part =>
    part.nets.some((net) => levels.has(net))
      ? { ...part, nets: part.nets.map((net) => levels.get(net) ?? net) }
      : part;
  const rails = new Set(suspects.filter(({ nets: [net] }) => !isUsed[net] || levels.has(net)));
  return {
    ...draft,
    inputs: draft.inputs.filter((port) => !rails.has(port)),
    outputs: draft.outputs.map(tied),
    cells: draft.cells.map(tied),
  };
}

/** How many signals a cell that nothing defines may touch, and still be of no account. An antenna diode has one. */
export const mostIdleSignals = (type: string): number => Number(/diode|antenna/i.test(type));
