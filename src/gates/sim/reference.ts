// The reference simulator: one fault at a time, cell by cell, with a BigInt of all patterns on each net.
// It is slow, and shares none of the kernel's planning or arithmetic, so that each checks the other.
import { exactArithmetic } from '../circuit/arithmetic.js';
import { type Circuit, isResultSigned, resultWidth, resultTypeOf } from '../circuit/circuit.js';
import { operate } from '../circuit/operate.js';
import { pairOrder } from '../circuit/pairing.js';
import { modelOf } from '../faults/models.js';
import type { Fault } from '../faults/sites.js';
import { harden, type Hardening, isDetection, isFlagged } from '../metrics/hardening.js';
import { abs, type Golden, NO_ERRORS, type RedMode, type Sums, withResult } from '../metrics/sums.js';
import { PLANES, transpose } from '../netlist/logic.js';
import { operandsAt, type Workload } from '../workload/workload.js';
import { wrap } from '../numbers/formats.js';

/** The planes of the output bits, given those of the operands' input bits. */
export function simulatePlanes(
  circuit: Pick<Circuit, 'netlist' | 'ties' | 'clocking'>,
  operands: ReadonlyMap<number, bigint>,
  fault?: Fault,
): bigint[] {
  if (fault === undefined) return operate(circuit, operands, PLANES, (_, plane) => plane);
  const { pass, strike } = modelOf(fault).inject(fault, PLANES);
  return operate(circuit, operands, PLANES, pass, [], strike);
}

export class ReferenceSimulator {
  /** What errors are measured from: the result of each pair, lane by lane. */
  readonly golden: bigint[][];
  private readonly exact: bigint[];
  /** The pair that each lane gets in each operation. */
  private readonly pairs: number[][];
  private readonly inputs = new Map<number, bigint>();

  constructor(
    private readonly circuit: Circuit,
    private readonly workload: Workload,
    golden: Golden = 'circuit',
  ) {
    const order = [...pairOrder(workload, circuit.lanes.length)];
    this.pairs = circuit.lanes.map((_, lane) => order.map((_, at) => order[(at + lane) % order.length]));
    circuit.lanes.forEach(({ operands }, lane) => {
      const rows = this.pairs[lane].map((pair) => operandsAt(workload, pair));
      operands.forEach((bits, operand) => {
        const values = rows.map((row) => row[operand]);
        transpose(values, bits.length).forEach((plane, at) => this.inputs.set(bits[at], plane));
      });
    });
    const exact = circuit.op && exactArithmetic(circuit.op, resultTypeOf(circuit));
    this.exact = order.map((_, pair) => exact?.(operandsAt(workload, pair)) ?? 0n);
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
      lane.map(({ result, alarm }, pair) => ({
        result,
        alarm,
        pair,
        golden: this.golden[at][pair],
        exact: this.exact[pair],
        count: workload.counts[pair],
      })),
    );
    const sumsAfter = (hardening: Hardening, rows = observed): Sums =>
      rows.reduce((sums, { golden, result, pair, count }) => {
        const faulty = harden(result, hardening, isResultSigned(circuit));
        return withResult(sums, { golden, faulty, pair, count }, resultWidth(circuit), red);
      }, NO_ERRORS);
    const raw = sumsAfter({ kind: 'none' });

    return hardenings.map((hardening) => {
      if (hardening.kind === 'none') return raw;
      const counts = { corrected: 0, reduced: 0, worse: 0, detected: 0, falseAlarms: 0 };
      for (const row of observed) {
        const before = abs(row.golden - row.result);
        const after = abs(row.golden - harden(row.result, hardening, isResultSigned(circuit)));
        if (isFlagged(hardening, row)) counts[before === 0n ? 'falseAlarms' : 'detected'] += row.count;
        else if (after > before) counts[before === 0n ? 'falseAlarms' : 'worse'] += row.count;
        else if (after < before) counts[after === 0n ? 'corrected' : 'reduced'] += row.count;
      }
      const unflagged = observed.filter((row) => !isFlagged(hardening, row));
      const missed = isDetection(hardening) ? sumsAfter(hardening, unflagged) : undefined;
      const undetected = {
        undetectedWorst: missed?.worst ?? null,
        undetectedDistance: missed?.weightedDistance,
      };
      const before = { errors: raw.errors, wrongOperations: raw.wrongOperations, worst: raw.worst };
      return { ...sumsAfter(hardening), outcome: { before, ...counts, ...undetected } };
    });
  }

  /** By lane, then pair. */
  private observe(fault?: Fault): { result: bigint; alarm: boolean }[][] {
    const { circuit, workload } = this;
    const outputs = simulatePlanes(circuit, this.inputs, fault);
    const valuesOf = (bits: readonly number[]): bigint[] =>
      transpose(
        bits.map((bit) => outputs[bit]),
        workload.size,
      );
    const alarms = circuit.alarms?.length ? valuesOf(circuit.alarms) : [];
    const resultType = resultTypeOf(circuit);
    return circuit.lanes.map(({ terms, offset }, lane) => {
      const values = terms.map(valuesOf);
      const observed = new Array<{ result: bigint; alarm: boolean }>(workload.size);
      this.pairs[lane].forEach((pair, operation) => {
        const sum = values.reduce((total, term) => total + term[operation], offset);
        observed[pair] = { result: wrap(sum, resultType), alarm: Boolean(alarms[operation]) };
      });
      return observed;
    });
  }
}
