import type { Circuit } from '../../circuit/circuit.js';
import { type Fault, siteOf, Sites } from '../../faults/sites.js';
import { stagesFrom } from '../../netlist/cones.js';

export const MAX_GROUPS = 2;

/**
 * The positions of the faults that are planned together. In a clocked circuit, those on the operands' paths go apart
 * from those on clocks, resets and enables: without the latter, each stage of a pipeline matters in one cycle only.
 */
export function groupFaults({ netlist, lanes, clocking }: Circuit, faults: readonly Fault[]): number[][] {
  const positions = faults.map((_, at) => at);
  if (!clocking) return [positions];
  const { nets } = new Sites(netlist);
  const stages = stagesFrom(
    netlist,
    lanes.flatMap(({ operands }) => operands.flat()),
  );
  const isData = (at: number): boolean => stages[nets[siteOf(faults[at])]] >= 0;
  return [positions.filter(isData), positions.filter((at) => !isData(at))];
}
