import { type Circuit, type WiredCircuit, isInScope } from '../circuit/circuit.js';
import { busyCycles } from '../circuit/timeline.js';
import { type FaultAreas, faultAreas } from '../faults/areas.js';
import type { FaultList } from '../faults/list.js';
import { type Fault, type FaultModelName, siteOf, type Sites } from '../faults/sites.js';
import { stagesOf } from './plan/dataflow.js';
import { modelNamed, modelOf } from '../faults/models.js';

/** Finding the stages takes as long as planning a campaign. */
const knownStages = new WeakMap<WiredCircuit, ReturnType<typeof stagesOf>>();

/**
 * All faults of a circuit. A pipeline is full, so whenever one of its stages is flipped, it holds some operation:
 * its flip is the one in the cycle in which it holds ours.
 */
export function universeOf(circuit: WiredCircuit, sites: Sites, model: FaultModelName): Fault[] {
  const { universe, isPermanent } = modelNamed(model);
  if (!isPermanent && !knownStages.has(circuit)) knownStages.set(circuit, stagesOf(circuit));
  const stages = isPermanent ? undefined : knownStages.get(circuit);
  const cycles = busyCycles(circuit.clocking);
  const faults = universe(sites, (site) => {
    const stage = stages?.get(site);
    return stage === undefined ? cycles : [stage];
  });
  return faults.filter((fault) => isInScope(circuit, sites.cell(siteOf(fault))));
}

export function areasOf(circuit: Circuit, list: FaultList): FaultAreas {
  const model = modelOf(list.faults[0]).name;
  return faultAreas(list, list.faults.length, universeOf(circuit, list.sites, model));
}
