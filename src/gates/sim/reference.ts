// The reference simulator: one fault at a time, cell by cell, with a BigInt of all patterns on each net.
// It is slow, and shares none of the kernel's planning or arithmetic, so that each checks the other.
import { arithmeticOf, exactResult } from '../circuit/arithmetic.js';
import {
  type Circuit,
  isResultSigned,
  operandWidths,
  resultWidth,
  resultTypeOf,
} from '../circuit/circuit.js';
import { type Given, type Operable, operate, type Words } from '../circuit/operate.js';
import { isReady, OUTPUT_ROLES } from '../circuit/outputs.js';
import { pairingOf, pairOrder, rowOfLane } from '../circuit/pairing.js';
import { modelOf } from '../faults/models.js';
import type { Fault } from '../faults/sites.js';
import { harden, type Hardening, isDetection, isFlagged } from '../metrics/hardening.js';
import {
  abs,
  type Golden,
  type Invalidity,
  NO_ERRORS,
  type RedMode,
  type Sums,
  withResult,
} from '../metrics/sums.js';
import { PLANES, planesOf, transpose } from '../netlist/logic.js';
import { operandsAt, type Workload } from '../workload/workload.js';
import { wrap } from '../numbers/formats.js';

/** The planes of the output bits when the result is read. */
export function simulatePlanes(circuit: Operable, given: Given<bigint>, fault?: Fault): bigint[] {
  return operate(circuit, given, PLANES, fault === undefined ? {} : modelOf(fault).inject(fault, PLANES));
}

/** The planes of these operations, as a campaign has them. `order` is the workload's `pairOrder`. */
export function planesFor(
  circuit: Circuit,
  workload: Workload,
  order: Uint32Array,
  operations: readonly number[],
): Given<bigint> {
  const wordsOf = (back: number): Words<bigint> =>
    circuit.lanes.map((_, lane) =>
      planesOf(
        operations.map((operation) => operandsAt(workload, rowOfLane(order, operation - back, lane))),
        operandWidths(circuit),
      ),
    );
  return { operands: wordsOf(0), earlier: circuit.clocking?.carriesState && wordsOf(1) };
}

/** The planes of the patterns in which a faulty result is invalid, for each reason. */
export function invalidPlanes(
  circuit: Circuit,
  faultFree: readonly bigint[],
  faulty: readonly bigint[],
): Record<Invalidity, bigint> {
  const missing = ~isReady(circuit, faulty, PLANES);
  const differs = OUTPUT_ROLES.watched
    .bits(circuit)
    .reduce((any, bit) => any | (faultFree[bit] ^ faulty[bit]), 0n);
  return { missing, watched: differs & ~missing };
}

interface Observed {
  readonly result: bigint;
  readonly alarm: boolean;
  readonly invalid?: Invalidity;
}

export class ReferenceSimulator {
  /** What errors are measured from: the result of each pair, lane by lane. */
  readonly golden: bigint[][];
  private readonly exact: bigint[];
  private readonly order: Uint32Array;
  private readonly given: Given<bigint>;
  private readonly faultFree: bigint[];

  constructor(
    private readonly circuit: Circuit,
    private readonly workload: Workload,
    golden: Golden = 'circuit',
  ) {
    this.order = pairOrder(workload, pairingOf(circuit));
    const pairs = [...this.order.keys()];
    this.given = planesFor(circuit, workload, this.order, pairs);
    this.faultFree = simulatePlanes(circuit, this.given);
    const arithmetic = arithmeticOf(circuit);
    this.exact = pairs.map((pair) => (arithmetic ? exactResult(arithmetic, operandsAt(workload, pair)) : 0n));
    this.golden = golden === 'exact' ? circuit.lanes.map(() => this.exact) : this.results();
  }

  /** The result of each pair, lane by lane, before hardening. */
  results(fault?: Fault): bigint[][] {
    return this.observe(fault).map((lane) => lane.map(({ result }) => result));
  }

  /** One entry for each hardening. */
  sums(fault: Fault | undefined, hardenings: readonly Hardening[], red: RedMode = 'floor'): Sums[] {
    const { circuit, workload } = this;
    const observed = this.observe(fault).flatMap((lane, at) =>
      lane.map(({ result, alarm, invalid }, pair) => ({
        result,
        alarm,
        invalid,
        pair,
        golden: this.golden[at][pair],
        exact: this.exact[pair],
        count: workload.counts[pair],
      })),
    );
    const sumsAfter = (hardening: Hardening, rows = observed): Sums =>
      rows.reduce((sums, { golden, result, invalid, pair, count }) => {
        const faulty = harden(result, hardening, isResultSigned(circuit));
        return withResult(sums, { golden, faulty, invalid, pair, count }, resultWidth(circuit), red);
      }, NO_ERRORS);
    const raw = sumsAfter({ kind: 'none' });

    return hardenings.map((hardening) => {
      if (hardening.kind === 'none') return raw;
      const counts = { corrected: 0, reduced: 0, worse: 0, detected: 0, falseAlarms: 0 };
      for (const row of observed) {
        const before = abs(row.golden - row.result);
        const after = abs(row.golden - harden(row.result, hardening, isResultSigned(circuit)));
        if (isFlagged(hardening, row))
          counts[before === 0n && !row.invalid ? 'falseAlarms' : 'detected'] += row.count;
        else if (row.invalid) continue;
        else if (after > before) counts[before === 0n ? 'falseAlarms' : 'worse'] += row.count;
        else if (after < before) counts[after === 0n ? 'corrected' : 'reduced'] += row.count;
      }
      const unflagged = observed.filter((row) => !isFlagged(hardening, row));
      const missed = isDetection(hardening) ? sumsAfter(hardening, unflagged) : undefined;
      const undetected = {
        undetectedWorst: missed?.worst ?? null,
        undetectedDistance: missed?.weightedDistance,
        undetectedInvalid: missed?.invalidOperations,
      };
      const before = { errors: raw.errors, wrongOperations: raw.wrongOperations, worst: raw.worst };
      return { ...sumsAfter(hardening), outcome: { before, ...counts, ...undetected } };
    });
  }

  /** By lane, then pair. */
  private observe(fault?: Fault): Observed[][] {
    const { circuit, workload } = this;
    const outputs = simulatePlanes(circuit, this.given, fault);
    const { missing, watched } = invalidPlanes(circuit, this.faultFree, outputs);
    const invalids = transpose([missing, watched], workload.size).map(
      (bits) => ([undefined, 'missing', 'watched'] as const)[Number(bits)],
    );
    const valuesOf = (bits: readonly number[]): bigint[] =>
      transpose(
        bits.map((bit) => outputs[bit]),
        workload.size,
      );
    const alarms = circuit.alarms?.length ? valuesOf(circuit.alarms) : [];
    const resultType = resultTypeOf(circuit);
    return circuit.lanes.map(({ terms, offset }, lane) => {
      const values = terms.map(valuesOf);
      const observed = new Array<Observed>(workload.size);
      invalids.forEach((invalid, operation) => {
        const sum = values.reduce((total, term) => total + term[operation], offset);
        const pair = rowOfLane(this.order, operation, lane);
        observed[pair] = { result: wrap(sum, resultType), alarm: Boolean(alarms[operation]), invalid };
      });
      return observed;
    });
  }
}
