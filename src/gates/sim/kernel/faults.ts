import type { SumMode } from '../../metrics/sums.js';
import {
  BLOCK,
  ERROR_BYTES,
  LANE_BYTES,
  LANE_COUNT,
  LANE_GOLDEN,
  LANE_PAIR,
  LANE_SCALE,
  SUM_BYTES,
} from '../assembly/layout.js';
import type { Slice, Step } from '../plan/schedule.js';
import { GoldenRun } from './golden.js';
import type { Address, Machine } from './machine.js';
import type { Stimulus } from './stimulus.js';
import { OffsetRun, WeighedStep } from './weighed.js';

/** Simulates a slice's faults on a stimulus. Returns sums (see layout.ts) by fault, then view. */
export function simulateSlice(machine: Machine, slice: Slice, stimulus: Stimulus, red: SumMode): ArrayBuffer {
  return machine.withScratch(() => new SliceRun(machine, slice, stimulus, red).run());
}

/** One lane's part in a view. */
interface Word {
  readonly view: number;
  readonly lane: number;
  readonly nets: Address;
  readonly reference: Address;
  readonly mask: number;
  readonly isCorrection: boolean;
  /** Its error record in each buffer. */
  readonly records: readonly Address[];
  /** Whether it has errors in this block even without a fault. */
  spoils: boolean;
}

class SliceRun {
  private readonly golden: GoldenRun;
  private readonly words: readonly Word[];
  private readonly lanes: readonly Address[];
  /** By step and view: the sums for each flip and minterm. A step that only counts needs none until the end. */
  private readonly buckets: (readonly Address[] | undefined)[];
  private readonly weighed: readonly (WeighedStep | undefined)[];

  constructor(
    private readonly machine: Machine,
    private readonly slice: Slice,
    private readonly stimulus: Stimulus,
    private readonly red: SumMode,
  ) {
    const { views } = machine.program;
    this.golden = new GoldenRun(machine, stimulus);
    this.lanes = views.map(() => machine.allocate(LANE_BYTES));
    this.words = views.flatMap((laneViews, lane) =>
      laneViews.map(({ word, reference, mask, isCorrection }, view) => ({
        view,
        lane,
        nets: machine.store(Int32Array.from(word)),
        reference: machine.store(Int32Array.from(reference)),
        mask,
        isCorrection,
        records: Array.from({ length: slice.bufferCount }, () => machine.reserve(ERROR_BYTES)),
        spoils: false,
      })),
    );
    this.buckets = slice.steps.map(() => undefined);
    let run: OffsetRun;
    this.weighed = slice.steps.map((step) => {
      if (step.weighed?.offsets) run = new OffsetRun(machine, step.weighed.offsets, this.words[0].records);
      return step.weighed && new WeighedStep(machine, step, step.weighed, run);
    });
  }

  private get isSymmetric(): boolean {
    return this.red === 'symmetric' || this.red === 'finjenv';
  }

  run(): ArrayBuffer {
    for (const { first, patterns } of this.golden.blocks()) {
      const weights = this.lanes.map((_, lane) => this.describePatterns(lane, first + lane, patterns));
      const mayStep =
        this.lanes.length === 1 && !this.isSymmetric && weights[0] * this.golden.width < 2 ** 32;
      for (const word of this.words) word.spoils = this.measure(word, word.reference, 0);
      try {
        for (let index = 0; index < this.slice.steps.length; index++) this.runStep(index, patterns, mayStep);
      } finally {
        // Also if memory ran out: the machine must not carry a bundle into its next task.
        this.machine.kernel.countBundle();
      }
    }
    return this.sumFaults();
  }

  private runStep(index: number, patterns: number, mayStep: boolean): void {
    const { words } = this;
    const { kernel } = this.machine;
    const step = this.slice.steps[index];
    const weighed = this.weighed[index];
    const mayCount = mayStep && !words[0].spoils;
    if (weighed && step.weighed?.offsets) {
      weighed.run.simulate((buffer) => this.measureChange(buffer));
      if (mayCount) kernel.beginOffsets(weighed.run.table, this.lanes[0], patterns);
    }
    const isCounted = mayCount && weighed?.count();
    if (isCounted && words.length === 1 && step.derived.length === 0) return;

    if (weighed) for (const { records } of words) weighed.pickFlips(records);
    for (const flip of step.simulated) {
      kernel.flip(step.macro, flip);
      this.measureChange(step.buffers[flip]);
    }
    if (step.faultCount > 0) {
      const buckets = (this.buckets[index] ??= this.newBuckets(step));
      this.addToBuckets(step, isCounted ? words.slice(1) : words, buckets, patterns, mayStep);
      this.addOutcomes(step, buckets, patterns);
    }
    this.deriveFlips(step);
  }

  private newBuckets({ buffers, minterms }: Step): Address[] {
    return this.machine.program.views[0].map(() =>
      this.machine.allocate(buffers.length * minterms * SUM_BYTES),
    );
  }

  /** Fills a lane's arrays for this block. Returns the sum of its counts. */
  private describePatterns(lane: number, firstRow: number, patterns: number): number {
    const { buffer, kernel } = this.machine;
    const base = this.lanes[lane];
    const counts = this.stimulus.counts.subarray(firstRow, firstRow + patterns);
    new Float64Array(buffer, base + LANE_COUNT).set(counts);
    new Uint32Array(buffer, base + LANE_PAIR).set(
      this.stimulus.pairs.subarray(firstRow, firstRow + patterns),
    );
    new Float64Array(buffer, base + LANE_GOLDEN).set(this.golden.values(lane).rounded);
    const weight = kernel.describeLane(base, patterns, this.red === 'skip-zero' ? 0 : 1);
    const scales = new Float64Array(buffer, base + LANE_SCALE, BLOCK);
    if (this.red === 'symmetric') scales.fill(1);
    if (this.red === 'finjenv') scales.set(counts);
    return weight;
  }

  private measure(word: Word, goldenNets: Address, buffer: number): boolean {
    const { signed } = this.golden;
    return (
      this.machine.kernel.measure(
        word.nets,
        goldenNets,
        word.mask,
        this.golden.width,
        signed,
        word.records[buffer],
      ) !== 0
    );
  }

  /** Records the errors of every word as the circuit is now, and restores it. */
  private measureChange(buffer: number): void {
    // A word that spoils nothing is its own golden value, and then bits that did not change cost nothing.
    for (const word of this.words)
      this.measure(word, word.spoils || word.mask ? word.reference : word.nets, buffer);
    this.machine.kernel.restore();
  }

  private deriveFlips({ macro, derived, buffers }: Step): void {
    const { kernel } = this.machine;
    const [, first = 0, second = 0, both = 0] = buffers;
    for (const { input, buffer } of derived) {
      kernel.probe(macro, input);
      for (const { records } of this.words) {
        kernel.derive(records[0], records[first], records[second], records[both], records[buffer]);
      }
    }
  }

  private addToBuckets(
    step: Step,
    words: readonly Word[],
    buckets: readonly Address[],
    patterns: number,
    mayStep: boolean,
  ): void {
    const { kernel } = this.machine;
    const { macro, buffers, minterms } = step;
    let isIndexed = false;
    for (const word of words) {
      const lane = this.lanes[word.lane];
      const base = buckets[word.view];
      const recordOf = (flip: number): Address => (buffers[flip] ? word.records[buffers[flip]] : 0);
      const left = mayStep
        ? kernel.addSteppedErrors(macro, recordOf(1), recordOf(2), recordOf(3), lane, patterns, base)
        : ~0;
      let tallied: Address = 0;
      for (let flip = 0; flip < buffers.length; flip++) {
        // Where a fault flips nothing, it is still charged with what the hardening spoils.
        if (flip === 0 ? !word.spoils : !(buffers[flip] && left & (1 << flip))) continue;
        if (!isIndexed) kernel.indexMinterms(macro);
        isIndexed = true;
        // Where a hardening replaces the result, all flips leave the same errors.
        const record = word.records[buffers[flip]];
        if (!(tallied && kernel.isSameError(record, tallied)))
          kernel.tallyErrors(record, lane, patterns, this.isSymmetric);
        tallied = record;
        kernel.addTallies(base + flip * minterms * SUM_BYTES);
      }
    }
  }

  private addOutcomes(
    { macro, buffers, minterms }: Step,
    buckets: readonly Address[],
    patterns: number,
  ): void {
    this.words.forEach(({ isCorrection, view, lane, records }, at) => {
      if (!isCorrection) return;
      const plain = this.words[at - view];
      this.machine.kernel.forgetOutcomes();
      buffers.forEach((buffer, flip) => {
        if (flip === 0 ? !plain.spoils : buffer === 0) return;
        const flipBuckets = buckets[view] + flip * minterms * SUM_BYTES;
        this.machine.kernel.addOutcomes(
          macro,
          plain.records[buffer],
          records[buffer],
          this.lanes[lane],
          patterns,
          flipBuckets,
        );
      });
    });
  }

  private sumFaults(): ArrayBuffer {
    const { machine, slice } = this;
    const [tables, flips] = [machine.store(slice.tables), machine.store(slice.flips)];
    const stride = machine.program.views[0].length * SUM_BYTES;
    const sums = machine.allocate(slice.faults.length * stride);
    let first = 0;
    slice.steps.forEach((step, index) => {
      const { faultCount, minterms } = step;
      machine.withScratch(() => {
        const byView = this.buckets[index] ?? this.newBuckets(step);
        this.weighed[index]?.addCounted(byView[0]);
        byView.forEach((buckets, view) => {
          const to = sums + first * stride + view * SUM_BYTES;
          machine.kernel.sumFaults(tables + 4 * first, faultCount, flips, minterms, buckets, to, stride);
        });
      });
      first += faultCount;
    });
    return machine.buffer.slice(sums, sums + first * stride);
  }
}
