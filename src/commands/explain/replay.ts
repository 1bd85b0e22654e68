// A campaign's operations once more, with and without one fault.
import { type Circuit, resultTypeOf } from '../../gates/circuit/circuit.js';
import { pairOrder } from '../../gates/circuit/pairing.js';
import type { Fault } from '../../gates/faults/sites.js';
import { simulatePlanes } from '../../gates/sim/reference.js';
import { operandsAt, type Workload } from '../../gates/workload/workload.js';
import { wrap } from '../../gates/numbers/formats.js';

/** The operands of each lane. */
export type LaneOperands = readonly (readonly bigint[])[];

export interface CircuitResponse {
  readonly outputs: readonly boolean[];
  /** One for each lane. */
  readonly results: readonly bigint[];
  /** The alarm outputs that are 1. */
  readonly alarms: readonly number[];
}

export interface Replay {
  readonly operands: LaneOperands;
  readonly faultFree: CircuitResponse;
  readonly faulty: CircuitResponse;
}

/** Operations that are simulated together. */
const BATCH = 1024;

export class Replayer {
  private readonly order: Uint32Array;

  constructor(
    private readonly circuit: Circuit,
    private readonly workload: Workload,
    private readonly fault: Fault,
  ) {
    this.order = pairOrder(workload, circuit.lanes.length);
  }

  /** For each lane, the operation in which it gets this pair. None if the workload lacks the pair. */
  meetings(pair: readonly bigint[]): Replay[] {
    const { circuit, order, workload } = this;
    const at = order.findIndex((row) => operandsAt(workload, row).every((value, i) => value === pair[i]));
    if (at < 0) return [];
    const operations = circuit.lanes.map((_, lane) => (at + lane * (order.length - 1)) % order.length);
    return [...this.replay(operations, true)];
  }

  /** The first operation whose result the fault changes, or else the first whose alarms it changes. */
  firstEffect(): Replay | undefined {
    const { length } = this.order;
    let alarming: Replay | undefined;
    for (let first = 0; first < length; first += BATCH) {
      const operations = Array.from({ length: Math.min(BATCH, length - first) }, (_, at) => first + at);
      for (const replay of this.replay(operations, false)) {
        if (wrongLane(replay) >= 0) return replay;
        if (replay.faulty.alarms.join() !== replay.faultFree.alarms.join()) alarming ??= replay;
      }
    }
    return alarming;
  }

  private *replay(operations: readonly number[], keepsSilent: boolean): Generator<Replay> {
    const { circuit, order, workload } = this;
    const batch = operations.map((operation) =>
      circuit.lanes.map((_, lane) => operandsAt(workload, order[(operation + lane) % order.length])),
    );
    const inputs = inputPlanes(circuit, batch);
    const faultFree = simulatePlanes(circuit, inputs);
    const faulty = simulatePlanes(circuit, inputs, this.fault);
    const changed = faulty.reduce((any, plane, bit) => any | (plane ^ faultFree[bit]), 0n);
    for (const [at, operands] of batch.entries()) {
      if (keepsSilent || bitOf(changed, at))
        yield {
          operands,
          faultFree: responseAt(circuit, faultFree, at),
          faulty: responseAt(circuit, faulty, at),
        };
    }
  }
}

/** The first lane whose result the fault changes; negative if there is none. */
export function wrongLane({ faultFree, faulty }: Replay): number {
  return faulty.results.findIndex((result, lane) => result !== faultFree.results[lane]);
}

export function inputPlanes({ lanes }: Circuit, batch: readonly LaneOperands[]): Map<number, bigint> {
  return new Map(
    lanes.flatMap(({ operands }, lane) =>
      operands.flatMap((bits, operand) =>
        bits.map(
          (bit, place) => [bit, wordOf(batch.map((row) => bitOf(row[lane][operand], place)))] as const,
        ),
      ),
    ),
  );
}

function responseAt(circuit: Circuit, planes: readonly bigint[], at: number): CircuitResponse {
  const outputs = planes.map((plane) => bitOf(plane, at));
  const results = circuit.lanes.map(({ terms, offset }) => {
    const sum = terms.reduce((total, bits) => total + wordOf(bits.map((bit) => outputs[bit])), offset);
    return wrap(sum, resultTypeOf(circuit));
  });
  return { outputs, results, alarms: (circuit.alarms ?? []).filter((bit) => outputs[bit]) };
}

const bitOf = (word: bigint, place: number): boolean => ((word >> BigInt(place)) & 1n) === 1n;
const wordOf = (bits: readonly boolean[]): bigint => BigInt(`0b0${bits.map(Number).reverse().join('')}`);
