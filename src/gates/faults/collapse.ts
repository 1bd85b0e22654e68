import { GATES, gateKindOf } from '../netlist/gates.js';
import { allValues, evaluate, PLANES } from '../netlist/logic.js';
import { type CellType, FIRST_NET, UNCONNECTED } from '../netlist/netlist.js';
import { type FaultList, inClasses, type PinFaults } from './list.js';
import { type Fault, faultAt, siteOf, type Sites } from './sites.js';

/** A cell with more inputs is too wide for a truth table, and its faults stay apart. */
const MAX_TABLE_INPUTS = 14;

/** Joins equivalent faults only: dominance would keep what is detected, but change the size of errors. */
export function collapse(sites: Sites, pinFaults: PinFaults = 'pin'): FaultList {
  const loads = new Int32Array(sites.netlist.netCount);
  const lastLoad = new Int32Array(sites.netlist.netCount);
  sites.nets.forEach((net, site) => {
    if (net < FIRST_NET || sites.drives(site)) return;
    loads[net]++;
    lastLoad[net] = site;
  });

  // Every join points downstream, so the root of a class is its member furthest downstream.
  const downstream = new Int32Array(2 * sites.count).map((_, fault) => fault);
  joinWithinCells(sites, downstream, (site) => {
    const net = sites.nets[site];
    return net !== UNCONNECTED && (pinFaults === 'pin' || loads[net] <= 1 || sites.drives(site));
  });
  sites.nets.forEach((net, site) => {
    if (net < FIRST_NET || loads[net] === 0 || (loads[net] > 1 && pinFaults === 'pin')) return;
    for (let stuck = 0; stuck < 2; stuck++) {
      downstream[rootOf(faultAt(site, stuck), downstream)] = rootOf(
        faultAt(lastLoad[net], stuck),
        downstream,
      );
    }
  });

  const members = sites.universe();
  const faults = members.filter((fault) => downstream[fault] === fault);
  const position = new Int32Array(downstream.length);
  faults.forEach((fault, at) => (position[fault] = at));
  return inClasses(
    sites,
    faults,
    members,
    members.map((fault) => position[rootOf(fault, downstream)]),
  );
}

function rootOf(fault: Fault, downstream: Int32Array): Fault {
  while (downstream[fault] !== fault) {
    downstream[fault] = downstream[downstream[fault]];
    fault = downstream[fault];
  }
  return fault;
}

function joinWithinCells(sites: Sites, downstream: Int32Array, mayJoin: (site: number) => boolean): void {
  const join = (pinFaults: readonly number[], first: Fault): void => {
    let last: Fault | undefined;
    for (let at = pinFaults.length - 1; at >= 0; at--) {
      const fault = first + pinFaults[at];
      if (!mayJoin(siteOf(fault))) continue;
      last ??= fault;
      downstream[fault] = last;
    }
  };
  const classesByType = new Map<CellType, number[][]>();
  sites.netlist.cells.forEach((cell, index) => {
    let classes = classesByType.get(cell.type);
    if (!classes) classesByType.set(cell.type, (classes = equivalentPinFaults(cell.type)));
    const first = faultAt(sites.firstPin[index], 0);
    for (let at = 0; at < classes.length; at++) join(classes[at], first);
  });
}

/** The groups of a cell's faults (2 * pin + stuck value, ascending) that share a faulty truth table. */
function equivalentPinFaults(type: CellType): number[][] {
  if (type.flipFlop) return [];
  const inputs = type.inputs.length;
  const kind = type.logic.length === 1 ? gateKindOf(type.logic[0], inputs) : undefined;
  // A plain gate can be too wide for a truth table, and needs none: only a controlling value joins faults.
  if (kind && inputs > 1) {
    const { op, inverted } = GATES[kind];
    if (op === 'xor') return [];
    const controlling = op === 'or' ? 1 : 0;
    const pinFaults = type.inputs.map((_, pin) => faultAt(pin, controlling));
    return [[...pinFaults, faultAt(inputs, controlling ^ Number(inverted))]];
  }

  if (inputs > MAX_TABLE_INPUTS) return [];
  const variables = allValues(inputs);
  const byTable = new Map<string, number[]>();
  for (let fault = 0; fault < 2 * (inputs + type.outputs.length); fault++) {
    const forced = (value: bigint, pin: number): bigint => (pin === fault >> 1 ? -BigInt(fault & 1) : value);
    const table = type.logic
      .map((logic, output) => forced(evaluate(logic, variables.map(forced), PLANES), inputs + output))
      .map((plane) => BigInt.asUintN(2 ** inputs, plane).toString(16))
      .join();
    if (!byTable.get(table)?.push(fault)) byTable.set(table, [fault]);
  }
  return [...byTable.values()].filter((faults) => faults.length > 1);
}
