import type { Circuit } from '../circuit/circuit.js';
import { FIRST_NET, inputNets, outputNets } from '../netlist/netlist.js';
import { matcherFor } from '../netlist/paths.js';
import type { PinFaults } from './list.js';
import type { Sites } from './sites.js';
import { OUTPUT_ROLES, unassignedOutputs, deliveredOutputs } from '../circuit/outputs.js';

/** What the logic at a site is there for. */
export interface Role {
  /** In an instance under `mechanisms`, or in logic that leads to alarms alone. */
  readonly inMechanism: boolean;
  /** False if no wire leads from it to a result, to `ready` or to a watched output, as in a checker. */
  readonly reachesResult: boolean;
  readonly reachesAlarm: boolean;
  /** A wire leads to an output without a role, which no campaign looks at. */
  readonly reachesUnassigned: boolean;
}

export function rolesOf(circuit: Circuit, sites: Sites, pinFaults: PinFaults): (site: number) => Role {
  const mechanisms = (circuit.mechanisms ?? []).map(matcherFor);
  const leadsToResult = leadingTo(deliveredOutputs(circuit), sites, pinFaults);
  const leadsToAlarm = leadingTo(OUTPUT_ROLES.alarm.bits(circuit), sites, pinFaults);
  const leadsToUnassigned = leadingTo(unassignedOutputs(circuit), sites, pinFaults);
  return (site) => {
    const [reachesResult, reachesAlarm] = [leadsToResult(site), leadsToAlarm(site)];
    // An alarm that is stuck silent is not safe, whether or not the design lists its gates.
    const servesAlarm = !reachesResult && reachesAlarm;
    const inMechanism = servesAlarm || mechanisms.some((matches) => matches(sites.cell(site)));
    return { reachesResult, reachesAlarm, reachesUnassigned: leadsToUnassigned(site), inMechanism };
  };
}

/** Whether a fault at a site has a path to one of these output bits. */
function leadingTo(
  outputBits: readonly number[],
  sites: Sites,
  pinFaults: PinFaults,
): (site: number) => boolean {
  const ends = new Set(outputBits.map((bit) => sites.firstOutput + bit));
  const behind = netsBehind(ends, sites);
  return (site) => {
    const net = sites.nets[site];
    // As in `injectedFaults`, a constant is no net: its readers have nothing to do with each other.
    const changesNet = sites.drives(site) || (pinFaults === 'net' && net >= FIRST_NET);
    if (changesNet) return behind.has(net);
    const cell = sites.cell(site);
    return cell ? outputNets(cell).some((output) => behind.has(output)) : ends.has(site);
  };
}

/** The nets with a path to these sites, through flip-flops too. */
function netsBehind(ends: ReadonlySet<number>, sites: Sites): Set<number> {
  const drivers = sites.drivers();
  const nets = new Set([...ends].map((site) => sites.nets[site]));
  // A set's loop also visits what is added during it.
  for (const net of nets) {
    const cell = drivers[net] >= 0 && sites.cell(drivers[net]);
    if (cell) for (const input of inputNets(cell)) nets.add(input);
  }
  return nets;
}
