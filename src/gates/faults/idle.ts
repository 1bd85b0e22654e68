// Of the faults that nothing exposes, some lie in logic that does no work. Redundancy masks all the others.
import type { Circuit } from '../circuit/circuit.js';
import { DISTURBED, evaluate, SPREAD, VARYING } from '../netlist/logic.js';
import { FIRST_NET, HIGH, LOW, UNCONNECTED } from '../netlist/netlist.js';
import type { PinFaults } from './list.js';
import { type Fault, siteOf, type Sites, stuckOf } from './sites.js';
import { groupBy } from '../../base/lists.js';
import { deliveredOutputs } from '../circuit/outputs.js';

/** Whether a stuck-at fault holds a constant at its own value, or has no path to a result that constants leave open. */
export function idleFaults(circuit: Circuit, sites: Sites, pinFaults: PinFaults): (fault: Fault) => boolean {
  const values = constantsOf(circuit);
  const drivers = sites.drivers();
  const loads = groupBy(
    [...sites.nets.keys()].filter((site) => !sites.drives(site)),
    (site) => sites.nets[site],
  );
  /** The sites that follow this one directly, and that a change at the `disturbed` sites can reach. */
  const changedBy = (site: number, disturbed: ReadonlySet<number>): number[] => {
    if (sites.drives(site)) return loads.get(sites.nets[site]) ?? [];
    const cell = sites.cell(site);
    if (!cell) return [];
    const { inputs, logic, flipFlop } = cell.type;
    const first = site - sites.pin(site);
    const pins = inputs.map((_, pin) => (disturbed.has(first + pin) ? DISTURBED : values[cell.nets[pin]]));
    return logic.flatMap((output, at) =>
      flipFlop || evaluate(output, pins, SPREAD) === DISTURBED ? first + inputs.length + at : [],
    );
  };

  // A set's loop also visits what is added during it.
  const open = new Set(deliveredOutputs(circuit).map((bit) => sites.firstOutput + bit));
  for (const site of open) {
    const first = site - sites.pin(site);
    const before = sites.drives(site)
      ? (sites.cell(site)?.type.inputs.map((_, pin) => first + pin) ?? [])
      : [drivers[sites.nets[site]]];
    for (const source of before)
      if (source >= 0 && changedBy(source, new Set([source])).includes(site)) open.add(source);
  }

  return (fault) => {
    const net = sites.nets[siteOf(fault)];
    if (values[net] === stuckOf(fault)) return true;
    // A fault that changes several constants may open a path that each of them alone leaves shut.
    const disturbed = new Set([pinFaults === 'net' && net >= FIRST_NET ? drivers[net] : siteOf(fault)]);
    for (const site of disturbed) {
      if (open.has(site)) return false;
      if (values[sites.nets[site]] < VARYING)
        for (const next of changedBy(site, disturbed)) disturbed.add(next);
    }
    return true;
  };
}

/** By net. A flip-flop's bit counts as varying. */
function constantsOf({ netlist, ties }: Circuit): Uint8Array {
  const values = new Uint8Array(netlist.netCount).fill(VARYING);
  values.set([LOW, HIGH]);
  ties.forEach((value, bit) => (values[netlist.inputs[bit].net] = Number(value)));
  for (const { type, nets } of netlist.cells) {
    if (type.flipFlop) continue;
    const inputs = type.inputs.map((_, pin) => values[nets[pin]]);
    type.logic.forEach((logic, output) => {
      const net = nets[inputs.length + output];
      if (net !== UNCONNECTED) values[net] = evaluate(logic, inputs, SPREAD);
    });
  }
  return values;
}
