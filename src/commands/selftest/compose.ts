// Chooses the pairs of a self-test. A pair is the pattern of one lane.
import { type Circuit, signatureOf } from '../../gates/circuit/circuit.js';
import { pairOrder } from '../../gates/circuit/pairing.js';
import type { Fault } from '../../gates/faults/sites.js';
import { workloadOf } from '../../gates/workload/tally.js';
import { operandsAt, type Workload } from '../../gates/workload/workload.js';
import { greedyCover } from './cover.js';
import { TappedCircuit } from '../prove/tapped.js';
import { distinct, operandsIn, pairsIn, type Pattern, PatternSource } from '../prove/patterns.js';
import { checkpoint, type SearchSettings } from '../prove/search.js';
import { BLOCK, isEmpty, type Mask, positionsIn, Simulator, WORDS } from '../prove/simulator.js';
import { widthsOf } from '../../gates/numbers/operands.js';

/** Each round covers the faults anew, from the last cover and a block or two of variations on it. */
const ROUNDS = { least: 1, most: 12 };
/** Rounds times faults: large circuits get fewer rounds. */
const ROUND_BUDGET = 24_000;
/** The pairs that are tried out for a fault that the pairing has lost. */
const REPAIR_TRIALS = 256;
/** Repair ends after this many faults in a row have resisted it. */
const REPAIR_PATIENCE = 32;

export interface Composition {
  readonly workload: Workload;
  /** By the workload as `run` pairs it. */
  readonly exposed: ReadonlySet<Fault>;
}

export class Composer {
  /** The faults that have a witness. */
  private readonly faults: readonly Fault[];
  private readonly simulator: Simulator;
  /** Also sees the alarms. */
  private readonly alarmSimulator?: Simulator;
  private readonly lanes: number;
  /** One lane on its own. */
  private readonly lane: Circuit;

  constructor(
    circuit: Circuit,
    private readonly allFaults: readonly Fault[],
    private readonly witnesses: ReadonlyMap<Fault, Pattern>,
    private readonly settings: SearchSettings,
    /** These count as exposed on an alarm; all others have to show in a result. */
    private readonly alarmFaults: ReadonlySet<Fault> = new Set(),
  ) {
    this.faults = [...witnesses.keys()];
    this.simulator = new Simulator(new TappedCircuit(circuit, allFaults, 'result'));
    if (alarmFaults.size > 0)
      this.alarmSimulator = new Simulator(new TappedCircuit(circuit, [...alarmFaults], 'alarm'));
    this.lanes = circuit.lanes.length;
    this.lane = { ...circuit, lanes: circuit.lanes.slice(0, 1) };
  }

  async compose(): Promise<Composition> {
    const cover = await this.cover();
    // A trace cannot be empty, even where there is nothing to expose.
    const zeros = new Uint8Array(this.simulator.tapped.inputs / this.lanes);
    const pairs = await this.repair(cover.length > 0 ? cover : [zeros]);
    // An unknown fault may be exposed by luck.
    const exposed = new Set(this.allFaults);
    for (const fault of this.missedBy(pairs, this.allFaults)) exposed.delete(fault);
    return { workload: this.workloadOf(pairs), exposed };
  }

  private load(operations: readonly Pattern[]): void {
    this.simulator.load(operations);
    this.alarmSimulator?.load(operations);
  }

  private exposing(fault: Fault): Mask {
    return ((this.alarmFaults.has(fault) && this.alarmSimulator) || this.simulator).exposing(fault);
  }

  /** Judges a pair by giving it to all lanes at once, which is exact where they do not affect each other. */
  private async cover(): Promise<Pattern[]> {
    const { faults, lanes, settings } = this;
    const source = new PatternSource(widthsOf(signatureOf(this.lane)), settings.seed);
    const rounds = Math.min(Math.max(Math.round(ROUND_BUDGET / faults.length), ROUNDS.least), ROUNDS.most);
    let pairs = distinct([...new Set(this.witnesses.values())].flatMap((witness) => pairsIn(witness, lanes)));
    for (let round = 0; round < rounds && pairs.length > 0; round++) {
      const others = Array.from({ length: 2 * BLOCK - (pairs.length % BLOCK) }, (_, at) =>
        at % 4 === 0 ? source.fresh() : source.near(pairs),
      );
      const pool = [...pairs, ...others];
      const rows = faults.map((): Mask => new Int32Array((pool.length / BLOCK) * WORDS));
      for (let first = 0; first < pool.length; first += BLOCK) {
        await checkpoint(settings, (round + first / pool.length) / rounds, 'choosing pairs');
        const block = pool.slice(first, first + BLOCK);
        this.load(block.map((pair) => operationOf(new Array<Pattern>(lanes).fill(pair))));
        faults.forEach((fault, at) => rows[at].set(this.exposing(fault), first / 32));
      }
      const chosen = greedyCover(rows, pool.length).map((at) => pool[at]);
      if (chosen.length <= pairs.length) pairs = chosen;
    }
    return pairs;
  }

  /** Adding a pair also parts two neighbours, so an addition stays only if fewer faults are missed with it. */
  private async repair(cover: readonly Pattern[]): Promise<readonly Pattern[]> {
    if (this.lanes === 1) return cover;
    const source = new PatternSource(this.simulator.tapped.words, this.settings.seed);
    let best = { pairs: cover, missed: this.missedBy(cover, this.faults) };
    const resisted = new Set<Fault>();
    while (resisted.size < REPAIR_PATIENCE) {
      const fault = best.missed.find((missed) => !resisted.has(missed));
      if (fault === undefined) break;
      resisted.add(fault);
      for (const addition of this.additionsFor(fault, source)) {
        await checkpoint(this.settings, 1, `repairing the pairing, ${best.missed.length} open`);
        const pairs = distinct([...best.pairs, ...addition]);
        if (this.missedBy(pairs, [fault]).length > 0) continue;
        const missed = this.missedBy(pairs, this.faults);
        if (missed.length >= best.missed.length) continue;
        best = { pairs, missed };
        resisted.clear();
        break;
      }
    }
    return best.pairs;
  }

  /** Pairs from operations that expose the fault: those of one lane, then those of all. */
  private additionsFor(fault: Fault, source: PatternSource): Pattern[][] {
    const witness = this.witnesses.get(fault) as Pattern;
    let operations = [witness];
    for (let round = 0; round < 4; round++) {
      const block = Array.from({ length: BLOCK }, () => source.near(operations));
      this.load(block);
      const exposing = positionsIn(this.exposing(fault)).map((at) => block[at]);
      operations = distinct([...operations, ...exposing]);
    }
    const all = operations.slice(0, REPAIR_TRIALS).map((operation) => pairsIn(operation, this.lanes));
    const single = distinct(all.flat()).slice(0, REPAIR_TRIALS);
    return [...single.map((pair) => [pair]), ...all];
  }

  private missedBy(pairs: readonly Pattern[], faults: readonly Fault[]): Fault[] {
    const operations = this.operationsOf(pairs);
    let missed = [...faults];
    for (let first = 0; first < operations.length; first += BLOCK) {
      this.load(operations.slice(first, first + BLOCK));
      missed = missed.filter((fault) => isEmpty(this.exposing(fault)));
    }
    return missed;
  }

  /** As `run` makes them. */
  private operationsOf(pairs: readonly Pattern[]): Pattern[] {
    const workload = this.workloadOf(pairs);
    const byValue = new Map(pairs.map((pair) => [operandsIn(pair, this.lane).join(), pair]));
    const order = [...pairOrder(workload, this.lanes)].map(
      (at) => byValue.get(operandsAt(workload, at).join()) as Pattern,
    );
    return order.map((_, at) =>
      operationOf(Array.from({ length: this.lanes }, (_, lane) => order[(at + lane) % order.length])),
    );
  }

  private workloadOf(pairs: readonly Pattern[]): Workload {
    const rows = pairs.map((pair) => ({ operands: operandsIn(pair, this.lane)[0], count: 1 }));
    return workloadOf(signatureOf(this.lane), rows);
  }
}

function operationOf(pairs: readonly Pattern[]): Pattern {
  return new Uint8Array(Buffer.concat(pairs));
}
