// One mode of a circuit under test: which faults a trace's pairs expose in it. A pair is the pattern of one row.
import { type Circuit, signatureOf } from '../../gates/circuit/circuit.js';
import { pairingOf, pairOrder, rowOfLane } from '../../gates/circuit/pairing.js';
import type { Fault } from '../../gates/faults/sites.js';
import { workloadOf } from '../../gates/workload/tally.js';
import { operandsAt, type Workload } from '../../gates/workload/workload.js';
import { operandsIn, type Pattern, placesIn, wordsOf } from '../prove/patterns.js';
import { BLOCK, isEmpty, type Mask } from '../prove/simulator.js';
import { type Examiner, examinerOf } from '../prove/examiner.js';

export class Station {
  /** The pairs that make up one operation's pattern. */
  readonly places: number;
  /** The widths of that pattern's words. */
  readonly words: readonly number[];
  private readonly simulator: Examiner;
  /** Also sees the alarms. */
  private readonly alarmSimulator?: Examiner;

  constructor(
    readonly circuit: Circuit,
    faults: readonly Fault[],
    /** These count as exposed on an alarm; all others have to show in a result. */
    private readonly alarmFaults: ReadonlySet<Fault>,
  ) {
    this.places = placesIn(circuit);
    this.simulator = examinerOf(circuit, faults, 'result');
    this.words = wordsOf(circuit, 'result');
    const onAlarms = faults.filter((fault) => alarmFaults.has(fault));
    if (onAlarms.length > 0) this.alarmSimulator = examinerOf(circuit, onAlarms, 'alarm');
  }

  load(operations: readonly Pattern[]): void {
    this.simulator.load(operations);
    this.alarmSimulator?.load(operations);
  }

  /** Gives each pair to all places at once. */
  loadAlone(pairs: readonly Pattern[]): void {
    this.load(pairs.map((pair) => joined(new Array<Pattern>(this.places).fill(pair))));
  }

  exposing(fault: Fault): Mask {
    return ((this.alarmFaults.has(fault) && this.alarmSimulator) || this.simulator).exposing(fault);
  }

  /** Those of its faults that `run` would not see on a trace of these pairs. */
  missedBy(pairs: readonly Pattern[], faults: readonly Fault[]): Fault[] {
    const operations = this.operationsOf(pairs);
    let missed = [...faults];
    for (let first = 0; first < operations.length && missed.length > 0; first += BLOCK) {
      this.load(operations.slice(first, first + BLOCK));
      missed = missed.filter((fault) => isEmpty(this.exposing(fault)));
    }
    return missed;
  }

  workloadOf(pairs: readonly Pattern[]): Workload {
    const rows = pairs.map((pair) => ({ operands: operandsIn(pair, this.circuit, 1)[0], count: 1 }));
    return workloadOf(signatureOf(this.circuit), rows);
  }

  private operationsOf(pairs: readonly Pattern[]): Pattern[] {
    const { circuit } = this;
    const workload = this.workloadOf(pairs);
    const byValue = new Map(pairs.map((pair) => [operandsIn(pair, circuit, 1).join(), pair]));
    const order = pairOrder(workload, pairingOf(circuit));
    const { length: lanes } = circuit.lanes;
    return Array.from(order, (_, operation) =>
      joined(
        Array.from({ length: this.places }, (_, place) => {
          const row = rowOfLane(order, operation - Math.floor(place / lanes), place % lanes);
          return byValue.get(operandsAt(workload, row).join()) as Pattern;
        }),
      ),
    );
  }
}

const joined = (pairs: readonly Pattern[]): Pattern => new Uint8Array(Buffer.concat(pairs));
