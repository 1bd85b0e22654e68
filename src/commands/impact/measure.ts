// Cuts the inferences into tasks, each a range of images and a range of trials, and adds up their counts.
import { share } from '../../base/executor/shared.js';
import type { Executor } from '../../base/executor/task.js';
import type { LabelledImages } from '../../onnx/images/images.js';
import { type Multiplier, WEIGHTS } from './products/multiplier.js';
import { sizeOf } from '../../onnx/model/shape.js';
import {
  type Baseline,
  BASELINE,
  type Score,
  type Trial,
  TRIALS,
  type BaselineTask,
  type TrialsTask,
} from './tasks.js';
import { type ImageRange, runEach, rangesOf } from '../../onnx/network/tasks.js';
import { reachOf, type Rig } from './rig.js';
import type { NetworkScore } from '../../campaign/results/impact.js';
import { type Estimate, exactInterval } from '../../base/stats/interval.js';
import { type Hooks, startStep } from '../../base/hooks.js';
import { matches } from '../../onnx/network/classes.js';
import type { Hardening } from '../../gates/metrics/hardening.js';
import { type Shard, isDealt } from '../../base/store/shard.js';
import { groupTables } from './products/groups.js';
import { sumOf } from '../../base/lists.js';

/** A task keeps the exact tensors of its images. Each table has to be made once for each range of images. */
const ACTIVATIONS_PER_TASK = 2 ** 23;
const MOST_IMAGES_PER_TASK = 1024;
/** Enough that the exact pass, which each task repeats, costs little. */
const TRIALS_PER_TASK = 32;

export interface Measurement {
  /** How many distinct product tables there are. */
  readonly tables: number;
  /** For each hardening; the faults in the multiplier's order. A shard lacks some. */
  readonly outcomes: readonly {
    readonly faultFree: NetworkScore;
    readonly faults: readonly (NetworkScore | undefined)[];
  }[];
}

/** Runs the network for `impact`: once without a fault, then for each distinct product table. */
export class Meter {
  private readonly shared: Pick<BaselineTask, 'rig' | 'multiplier'>;
  /** By count. Many faults share one, and beta quantiles are slow. */
  private readonly estimates = new Map<number, Estimate>();

  constructor(
    private readonly rig: Rig,
    private readonly multiplier: Multiplier,
    private readonly images: LabelledImages,
    private readonly executor: Executor,
    private readonly options: Hooks & { readonly confidence: number },
  ) {
    this.shared = { rig: share(rig), multiplier: share(multiplier) };
  }

  accuracyOf(classes: Int32Array): Estimate {
    return this.estimate(matches(classes, this.images.labels));
  }

  async baseline(): Promise<Baseline> {
    const advance = startStep(this.options, 'prepare', 'the fault-free network', this.images.count);
    const { count } = this.images;
    const [exact, own] = [new Int32Array(count), new Int32Array(count)];
    const counts = new Float64Array(WEIGHTS * this.rig.columns);
    const inputOf = (range: ImageRange): BaselineTask => ({ ...this.shared, ...range });
    for await (const [{ start, end }, found] of runEach(this.executor, BASELINE, this.ranges(), inputOf)) {
      exact.set(found.exact, start);
      own.set(found.own, start);
      for (let at = 0; at < counts.length; at++) counts[at] += found.counts[at];
      advance(end - start);
    }
    return { exact, own, counts };
  }

  /** A shard takes its share of the distinct tables, and all the fault-free ones. */
  async underFaults(
    hardenings: readonly Hardening[],
    baseline: Baseline,
    shard?: Shard,
  ): Promise<Measurement> {
    const use = { multiplier: this.shared.multiplier, hardenings, ...reachOf(this.rig) };
    const advance = startStep(this.options, 'simulate', 'product tables');
    const { distinct, groupOf } = await groupTables(
      use,
      this.multiplier.faults.length,
      this.executor,
      advance,
    );
    const isFaultFree = (table: number): boolean => groupOf.some(({ faultFree }) => faultFree === table);
    const own = [...distinct.keys()].filter((table) => isDealt(shard, table) || isFaultFree(table));
    const trials = own.map((table) => ({
      ...distinct[table],
      hardening: hardenings[distinct[table].hardening],
    }));

    const byTable: NetworkScore[] = [];
    for (const [at, { correct, changed }] of (await this.scores(trials, baseline)).entries())
      byTable[own[at]] = { accuracy: this.estimate(correct), sdc1: this.estimate(changed) };
    const outcomes = groupOf.map(({ faultFree, faults }) => ({
      faultFree: byTable[faultFree],
      faults: faults.map((table) => (isDealt(shard, table) ? byTable[table] : undefined)),
    }));
    return { tables: distinct.length, outcomes };
  }

  private async scores(trials: readonly Trial[], { own }: Baseline): Promise<Score[]> {
    const advance = startStep(
      this.options,
      'simulate',
      this.rig.network.model.name,
      trials.length * own.length,
    );
    const totals = trials.map(() => ({ correct: 0, changed: 0 }));
    const inputOf = ({ range, first }: Lot): TrialsTask => ({
      ...this.shared,
      ...range,
      classes: own.slice(range.start, range.end),
      trials: trials.slice(first, first + TRIALS_PER_TASK),
    });
    const lots = lotsOf(this.ranges(), trials.length);
    for await (const [{ range, first }, scores] of runEach(this.executor, TRIALS, lots, inputOf)) {
      for (const [at, { correct, changed }] of scores.entries()) {
        totals[first + at].correct += correct;
        totals[first + at].changed += changed;
      }
      advance(scores.length * range.labels.length);
    }
    return totals;
  }

  private estimate(hits: number): Estimate {
    const { count } = this.images;
    const estimate = this.estimates.get(hits) ?? {
      value: hits / count,
      ...exactInterval(hits, count, this.options.confidence),
    };
    this.estimates.set(hits, estimate);
    return estimate;
  }

  private ranges(): AsyncIterable<ImageRange> {
    const { network, layers } = this.rig;
    const activations = sizeOf(network.imageDims) + sumOf(layers, ({ inputDims }) => sizeOf(inputDims));
    return rangesOf(network, this.images, Math.min(MOST_IMAGES_PER_TASK, ACTIVATIONS_PER_TASK / activations));
  }
}

/** The work of one task: these images, under the trials from `first` on. */
interface Lot {
  readonly range: ImageRange;
  readonly first: number;
}

async function* lotsOf(ranges: AsyncIterable<ImageRange>, trials: number): AsyncGenerator<Lot> {
  for await (const range of ranges)
    for (let first = 0; first < trials; first += TRIALS_PER_TASK) yield { range, first };
}
