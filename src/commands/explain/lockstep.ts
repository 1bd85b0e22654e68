// One operation in the fault-free circuit and in the faulty one, side by side and cycle by cycle.
import type { Circuit } from '../../gates/circuit/circuit.js';
import { cyclesIn, type Given, type Moment } from '../../gates/circuit/operate.js';
import { isReady } from '../../gates/circuit/outputs.js';
import type { Cycle } from '../../gates/circuit/timeline.js';
import { modelOf } from '../../gates/faults/models.js';
import { type Fault, siteOf, type Sites } from '../../gates/faults/sites.js';
import { PLANES } from '../../gates/netlist/logic.js';
import { bitOf } from './replay.js';

/** One circuit before the clock pulse. The planes have one pattern, and hold until the next cycle. */
export interface Side {
  readonly outputs: readonly bigint[];
  readonly stored: readonly bigint[];
  readonly nets: readonly bigint[];
  /** The value at the fault's site. */
  readonly site: boolean;
  /** Its result is read in this cycle. */
  readonly isRead: boolean;
}

export interface Beat {
  readonly cycle: Cycle;
  readonly inputs: readonly bigint[];
  readonly faultFree: Side;
  readonly faulty: Side;
}

/** Until both results are read, or the last cycle has passed. */
export function* inLockstep(
  circuit: Circuit,
  sites: Sites,
  fault: Fault,
  given: Given<bigint>,
): Generator<Beat> {
  const [site, hooks] = [siteOf(fault), modelOf(fault).inject(fault, PLANES)];
  const faulty = cyclesIn(circuit, given, PLANES, hooks);
  const wasRead = [false, false];
  const sideOf = ({ cycle, outputs, stored, nets }: Moment<bigint>, at: number): Side => {
    const values = outputs();
    const isDue = circuit.clocking?.ready
      ? cycle.isOpen && bitOf(isReady(circuit, values, PLANES))
      : cycle.isLast;
    const isRead = isDue && !wasRead[at];
    wasRead[at] ||= isDue;
    const onNet = nets[sites.nets[site]] ?? 0n;
    return {
      outputs: values,
      stored: stored(),
      nets,
      site: bitOf(at > 0 ? (hooks.pass?.(site, onNet) ?? onNet) : onNet),
      isRead,
    };
  };
  for (const moment of cyclesIn(circuit, given, PLANES)) {
    const { cycle, inputs } = moment;
    yield {
      cycle,
      inputs,
      faultFree: sideOf(moment, 0),
      faulty: sideOf(faulty.next().value as Moment<bigint>, 1),
    };
    if (wasRead.every(Boolean)) return;
  }
}
