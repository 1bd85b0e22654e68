// The one operation that shows a fault.
import { exactArithmetic } from '../../gates/circuit/arithmetic.js';
import { type Circuit, isResultSigned, resultWidth, resultTypeOf } from '../../gates/circuit/circuit.js';
import type { Fault, Sites } from '../../gates/faults/sites.js';
import { harden, isFlagged } from '../../gates/metrics/hardening.js';
import { hardeningOf, type Summary } from '../../campaign/results/summary.js';
import type { Workload } from '../../gates/workload/workload.js';
import { disagreement, type Occurrence } from './find.js';
import { type PathStep, sensitizedPath } from './path.js';
import { inputPlanes, type Replay, Replayer, wrongLane } from './replay.js';

export interface LaneValues {
  readonly operands: readonly bigint[];
  /** What errors are measured against: `faultFree`, or exact arithmetic under `--golden exact`. */
  readonly golden: bigint;
  readonly faultFree: bigint;
  readonly faulty: bigint;
  /** What software keeps of `faulty`. */
  readonly hardened: bigint;
  /** |golden - hardened| */
  readonly distance: bigint;
  /** By the campaign's hardening. */
  readonly flagged: boolean;
}

export interface Example {
  /** It has the worst pair; or, if the campaign counts no error, it is the first with a changed result or alarm. */
  readonly reason: 'worst' | 'result' | 'alarm';
  /** The lane that it was chosen for. */
  readonly lane: number;
  readonly lanes: readonly LaneValues[];
  /** The alarm outputs that are 1; null if the circuit has none. */
  readonly alarms: { readonly faultFree: readonly string[]; readonly faulty: readonly string[] } | null;
  /** To that lane's most significant wrong output, or else to a changed alarm; empty if there is neither. */
  readonly path: readonly PathStep[];
}

/** One fault of one campaign, ready to be simulated. */
export interface Subject {
  readonly finding: Occurrence;
  readonly circuit: Circuit;
  readonly sites: Sites;
  readonly workload: Workload;
  readonly injected: Fault;
  readonly golden: Summary['options']['golden'];
}

/**
 * The figures cannot say whether the fault changes a result: a hardening may hide that, and may itself
 * cause errors, as an approximate circuit does against exact arithmetic.
 */
export function examine(subject: Subject): { isObserved: boolean; example: Example | null } {
  const { circuit, workload, injected, finding } = subject;
  const { errors, worst, wed } = finding.figures;
  const replayer = new Replayer(circuit, workload, injected);
  const isWrong = (replay?: Replay): boolean => replay !== undefined && wrongLane(replay) >= 0;
  if (errors === 0) {
    const first = replayer.firstEffect();
    if (!first) return { isObserved: false, example: null };
    const isObserved = isWrong(first);
    const lane = Math.max(0, wrongLane(first));
    return { isObserved, example: exampleOf(subject, first, lane, isObserved ? 'result' : 'alarm') };
  }
  const meetings = replayer.meetings(worst);
  const lane = meetings.findIndex((replay, at) => valuesOf(subject, replay)[at].distance === wed);
  if (lane < 0) throw disagreement(finding.campaign);
  return {
    isObserved: meetings.some(isWrong) || isWrong(replayer.firstEffect()),
    example: exampleOf(subject, meetings[lane], lane, 'worst'),
  };
}

function exampleOf(subject: Subject, replay: Replay, lane: number, reason: Example['reason']): Example {
  const { circuit, sites, injected } = subject;
  const { operands, faultFree, faulty } = replay;
  const names = (bits: readonly number[]): string[] => bits.map((bit) => circuit.netlist.outputs[bit].name);
  const end = endOfPath(circuit, replay, lane);
  return {
    reason,
    lane,
    lanes: valuesOf(subject, replay),
    alarms: circuit.alarms?.length
      ? { faultFree: names(faultFree.alarms), faulty: names(faulty.alarms) }
      : null,
    path:
      end === undefined
        ? []
        : sensitizedPath(circuit, sites, injected, inputPlanes(circuit, [operands]), end),
  };
}

function endOfPath(circuit: Circuit, { faultFree, faulty }: Replay, lane: number): number | undefined {
  // Wrong bits in two terms can cancel.
  const terms = faulty.results[lane] === faultFree.results[lane] ? [] : circuit.lanes[lane].terms;
  const columns = Array.from({ length: resultWidth(circuit) }, (_, place) =>
    terms.flatMap((bits) => bits.slice(place, place + 1)),
  );
  const outputs = [...columns.reverse().flat(), ...(circuit.alarms ?? [])];
  return outputs.find((bit) => faulty.outputs[bit] !== faultFree.outputs[bit]);
}

function valuesOf({ circuit, finding, golden: reference }: Subject, replay: Replay): LaneValues[] {
  const hardening = hardeningOf(finding.campaign);
  const arithmetic = circuit.op && exactArithmetic(circuit.op, resultTypeOf(circuit));
  return replay.operands.map((operands, lane) => {
    const faultFree = replay.faultFree.results[lane];
    const faulty = replay.faulty.results[lane];
    const exact = arithmetic?.(operands) ?? faultFree;
    const golden = reference === 'exact' ? exact : faultFree;
    const hardened = harden(faulty, hardening, isResultSigned(circuit));
    const distance = golden > hardened ? golden - hardened : hardened - golden;
    const flagged = isFlagged(hardening, { result: faulty, exact, alarm: replay.faulty.alarms.length > 0 });
    return { operands, golden, faultFree, faulty, hardened, distance, flagged };
  });
}
