import type { Circuit } from '../circuit/circuit.js';
import { cyclesOf } from '../circuit/operate.js';
import { type FaultAreas, faultAreas } from '../faults/areas.js';
import { flipUniverse } from '../faults/flips.js';
import type { FaultList } from '../faults/list.js';
import { type Fault, type FaultModel, isFlip, type Sites } from '../faults/sites.js';
import { stagesOf } from './plan/dataflow.js';

/**
 * All faults of a circuit. A pipeline is full, so whenever one of its stages is flipped, it holds some operation:
 * its flip is the one in the cycle in which it holds ours.
 */
export function universeOf(circuit: Omit<Circuit, 'signed'>, sites: Sites, model: FaultModel): Fault[] {
  if (model === 'stuck-at') return sites.universe();
  const [stages, cycles] = [stagesOf(circuit), cyclesOf(circuit.clocking)];
  return flipUniverse(sites, (site) => {
    const stage = stages?.get(site);
    return stage === undefined ? cycles : [stage];
  });
}

export function areasOf(circuit: Circuit, list: FaultList): FaultAreas {
  const model = isFlip(list.faults[0]) ? 'flip' : 'stuck-at';
  return faultAreas(list, list.faults.length, universeOf(circuit, list.sites, model));
}
