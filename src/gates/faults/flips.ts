// Transient faults: a gate's output inverted for one cycle, or a flip-flop's stored bit inverted once.
import { bitsOf, upsetPin } from '../netlist/flip-flops.js';
import { GATES, gateKindOf } from '../netlist/gates.js';
import { type CellType, UNCONNECTED } from '../netlist/netlist.js';
import { type FaultList, inClasses } from './list.js';
import { cycleOf, type Fault, flipAt, siteOf, type Sites } from './sites.js';

/** At every gate output that names a net, and at every stored bit: one for each of the site's cycles. */
export function flipUniverse(sites: Sites, cyclesAt: (site: number) => readonly number[]): Fault[] {
  return sites.netlist.cells.flatMap((cell, index) => {
    const { inputs, outputs, flipFlop } = cell.type;
    const pins = flipFlop
      ? bitsOf(cell.type).flatMap((_, bit) => upsetPin(cell, bit) ?? [])
      : outputs.map((_, output) => inputs.length + output);
    return pins
      .filter((pin) => cell.nets[pin] !== UNCONNECTED)
      .map((pin) => sites.firstPin[index] + pin)
      .flatMap((site) => cyclesAt(site).map((cycle) => flipAt(site, cycle)));
  });
}

/**
 * A gate's flip joins that of its only load, if the load passes every change on. A flip-flop's joins none, since it
 * can outlast its cycle.
 */
export function collapseFlips(sites: Sites, members: readonly Fault[]): FaultList {
  const NONE = -1;
  const SEVERAL = -2;
  const loadOf = new Int32Array(sites.netlist.netCount).fill(NONE);
  sites.nets.forEach((net, site) => {
    if (net !== UNCONNECTED && !sites.drives(site)) loadOf[net] = loadOf[net] === NONE ? site : SEVERAL;
  });

  // Cells are in topological order, so going backwards finds each load's root first.
  const rootOf = new Int32Array(sites.count);
  for (let site = sites.count - 1; site >= 0; site--) {
    rootOf[site] = site;
    const net = sites.nets[site];
    if (net === UNCONNECTED || !sites.drives(site) || sites.cell(site)?.type.flipFlop) continue;
    const load = loadOf[net];
    const reader = load >= 0 ? sites.cell(load) : undefined;
    if (!reader || !passesEveryChange(reader.type)) continue;
    const output = load - sites.pin(load) + reader.type.inputs.length;
    if (sites.nets[output] !== UNCONNECTED) rootOf[site] = rootOf[output];
  }

  const known = new Set(members);
  // A gate that is struck in every cycle may feed a pipeline's stage, which is struck in one.
  const representatives = members.map((fault) => {
    const atRoot = flipAt(rootOf[siteOf(fault)], cycleOf(fault));
    return known.has(atRoot) ? atRoot : fault;
  });
  const faults = members.filter((fault, at) => representatives[at] === fault);
  const position = new Map(faults.map((fault, at) => [fault, at]));
  const classOf = representatives.map((fault) => position.get(fault) as number);
  return inClasses(sites, faults, members, classOf);
}

/** Buffers, inverters, XOR and XNOR. */
function passesEveryChange({ inputs, logic, flipFlop }: CellType): boolean {
  const kind = !flipFlop && logic.length === 1 && gateKindOf(logic[0], inputs.length);
  return Boolean(kind && (inputs.length === 1 || GATES[kind].op === 'xor'));
}
