// The one operation that shows a fault.
import { type Circuit, isResultSigned, resultWidth } from '../../gates/circuit/circuit.js';
import type { Fault, Sites } from '../../gates/faults/sites.js';
import { harden, isFlagged } from '../../gates/metrics/hardening.js';
import { hardeningOf, type Summary } from '../../campaign/results/summary.js';
import { operandsAt, type Workload } from '../../gates/workload/workload.js';
import { disagreement, type Occurrence } from './find.js';
import { type PathStep, sensitizedPath } from './path.js';
import { type Replay, Replayer, wrongLane } from './replay.js';
import { type Invalidity, abs } from '../../gates/metrics/sums.js';
import { type CycleRow, cycleRows } from './cycles.js';
import { type Beat, inLockstep } from './lockstep.js';
import { OUTPUT_ROLES } from '../../gates/circuit/outputs.js';
import { arithmeticOf, exactResult } from '../../gates/circuit/arithmetic.js';

export interface LaneValues {
  /** Their row in the stored workload, from 1. */
  readonly row: number;
  readonly operands: readonly bigint[];
  /** Those of the operation before, if that leaves its state to this one. */
  readonly earlier?: readonly bigint[];
  /** What errors are measured against: `faultFree`, or exact arithmetic under `--golden exact`. */
  readonly golden: bigint;
  readonly faultFree: bigint;
  readonly faulty: bigint;
  /** What software keeps of `faulty`. */
  readonly hardened: bigint;
  /** |golden - hardened|, or 0 if the result is invalid. */
  readonly distance: bigint;
  /** By the campaign's hardening. */
  readonly flagged: boolean;
}

export interface Example {
  /** It is the first with an invalid result, or has the worst pair; or else it is the first with a changed result or alarm. */
  readonly reason: 'invalid' | 'worst' | 'result' | 'alarm';
  /** Why its result is invalid: `ready` never came, or these watched outputs differ. */
  readonly invalid?: { readonly reason: Invalidity; readonly outputs: readonly string[] };
  /** The lane that it was chosen for. */
  readonly lane: number;
  readonly lanes: readonly LaneValues[];
  /** The alarm outputs that are 1; null if the circuit has none. */
  readonly alarms: { readonly faultFree: readonly string[]; readonly faulty: readonly string[] } | null;
  /** To what makes the result invalid, to that lane's most significant wrong output, or else to a changed alarm; empty if there is none. */
  readonly path: readonly PathStep[];
  /** None without a clock. */
  readonly cycles: readonly CycleRow[];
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
export function examine(subject: Subject): {
  isObserved: boolean;
  example: Example | null;
  beats(): Iterable<Beat>;
} {
  const { circuit, sites, workload, injected } = subject;
  const replayer = new Replayer(circuit, workload, injected);
  const { isObserved, shown } = choose(subject, replayer);
  // A fault that changes nothing still has waveforms: those of the first operation.
  const given = replayer.given(shown?.replay.operation ?? 0);
  const beats = (): Iterable<Beat> => inLockstep(circuit, sites, injected, given);
  if (!shown) return { isObserved, example: null, beats };

  const { replay, lane, reason } = shown;
  const { faultFree, faulty, invalid } = replay;
  const names = (bits: readonly number[]): string[] => bits.map((bit) => circuit.netlist.outputs[bit].name);
  const invalidating = changedOf(
    replay,
    OUTPUT_ROLES[invalid === 'missing' ? 'ready' : 'watched'].bits(circuit),
  );
  const end = invalidating.at(-1) ?? endOfPath(circuit, replay, lane);
  const example = {
    reason,
    ...(invalid && { invalid: { reason: invalid, outputs: names(invalidating) } }),
    lane,
    lanes: valuesOf(subject, replayer, replay),
    alarms: circuit.alarms?.length
      ? { faultFree: names(faultFree.alarms), faulty: names(faulty.alarms) }
      : null,
    path: end === undefined ? [] : sensitizedPath(circuit, sites, injected, given, end),
    cycles: cycleRows(circuit, lane, beats()),
  };
  return { isObserved, example, beats };
}

interface Shown extends Pick<Example, 'lane' | 'reason'> {
  readonly replay: Replay;
}

function choose(subject: Subject, replayer: Replayer): { isObserved: boolean; shown?: Shown } {
  const { campaign, figures } = subject.finding;
  const { errors, invalidRate, worst, worstRow, wed } = figures;
  const isWrong = (replay?: Replay): boolean => replay !== undefined && wrongLane(replay) >= 0;
  if (invalidRate > 0) {
    const replay = replayer.firstInvalid();
    if (!replay) throw disagreement(campaign);
    return { isObserved: true, shown: { replay, lane: 0, reason: 'invalid' } };
  }
  if (errors === 0) {
    const replay = replayer.firstEffect();
    if (!replay) return { isObserved: false };
    const isObserved = isWrong(replay);
    return {
      isObserved,
      shown: { replay, lane: Math.max(0, wrongLane(replay)), reason: isObserved ? 'result' : 'alarm' },
    };
  }
  const meetings = replayer.meetings(worst, worstRow === null ? undefined : worstRow - 1);
  const lane = meetings.findIndex((replay, at) => valuesOf(subject, replayer, replay)[at].distance === wed);
  if (lane < 0) throw disagreement(campaign);
  return {
    isObserved: meetings.some(isWrong) || isWrong(replayer.firstEffect()),
    shown: { replay: meetings[lane], lane, reason: 'worst' },
  };
}

const changedOf = ({ faultFree, faulty }: Replay, bits: readonly number[]): number[] =>
  bits.filter((bit) => faulty.outputs[bit] !== faultFree.outputs[bit]);

function endOfPath(circuit: Circuit, replay: Replay, lane: number): number | undefined {
  const { faultFree, faulty } = replay;
  // Wrong bits in two terms can cancel.
  const terms = faulty.results[lane] === faultFree.results[lane] ? [] : circuit.lanes[lane].terms;
  const columns = Array.from({ length: resultWidth(circuit) }, (_, place) =>
    terms.flatMap((bits) => bits.slice(place, place + 1)),
  );
  const outputs = [...columns.reverse().flat(), ...(circuit.alarms ?? [])];
  return changedOf(replay, outputs).at(0);
}

function valuesOf(
  { circuit, workload, finding, golden: reference }: Subject,
  replayer: Replayer,
  replay: Replay,
): LaneValues[] {
  const hardening = hardeningOf(finding.campaign);
  const arithmetic = arithmeticOf(circuit);
  const { operation, invalid } = replay;
  return replayer.rowsOf(operation).map((row, lane) => {
    const operands = operandsAt(workload, row);
    const earlier = circuit.clocking?.carriesState && {
      earlier: operandsAt(workload, replayer.rowsOf(operation - 1)[lane]),
    };
    const faultFree = replay.faultFree.results[lane];
    const faulty = replay.faulty.results[lane];
    const exact = arithmetic ? exactResult(arithmetic, operands) : faultFree;
    const golden = reference === 'exact' ? exact : faultFree;
    const hardened = harden(faulty, hardening, isResultSigned(circuit));
    const distance = invalid ? 0n : abs(golden - hardened);
    const flagged = isFlagged(hardening, {
      result: faulty,
      exact,
      alarm: replay.faulty.alarms.length > 0,
      invalid,
    });
    return { row: row + 1, operands, ...earlier, golden, faultFree, faulty, hardened, distance, flagged };
  });
}
