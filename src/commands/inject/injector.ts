// Cuts injections into tasks, and adds what they find to the counts.
import { share, type Shared } from '../../base/executor/shared.js';
import type { Executor } from '../../base/executor/task.js';
import { isDealt, type Shard } from '../../base/store/shard.js';
import { matches } from '../../onnx/network/classes.js';
import { partOf } from '../../onnx/images/batch.js';
import type { Batch, Images } from '../../onnx/images/images.js';
import type { SampleDesign } from './design.js';
import type { Injection } from './draw.js';
import type { Counts } from './estimates.js';
import type { FaultyLayers } from './stages.js';
import { INJECTIONS, type InjectionsTask, type TrialResult } from './tasks.js';
import { runEach } from '../../onnx/network/tasks.js';
import type { Advance } from '../../base/hooks.js';
import { sumOf, groupBy } from '../../base/lists.js';

/** So many injections are held at once. The images are read once for each such lot. */
const LOT = 2 ** 18;
/** A task ends once it has this many passes, or this many pixels. */
const PASSES_PER_TASK = 128;
const PIXELS_PER_TASK = 2 ** 20;
/** Enough that the fault-free pass, which each trial repeats, costs little. */
const FAULTS_PER_TRIAL = 512;

/** Images that share their faults, and so one fault-free pass. */
interface Trial {
  readonly images: Batch;
  readonly injections: readonly Injection<Counts>[];
  /** Whether no earlier trial has these images. */
  readonly isFirst: boolean;
}

export class WeightInjector {
  /** One image through the network, or through a part of it. */
  readonly inferences = { faultFree: 0, faulty: 0 };
  /** Without a fault. An image counts in the first task that has it, so the shards' figures add up. */
  readonly accuracy = { correct: 0, images: 0 };
  /** The first image of each batch that has been in a task. */
  private readonly seen = new Set<number>();
  private tasks = 0;
  private readonly shared: Shared<FaultyLayers>;

  constructor(
    private readonly target: FaultyLayers,
    private readonly images: Images,
    private readonly perFault: SampleDesign['imagesPerFault'],
    private readonly executor: Executor,
    private readonly shard?: Shard,
  ) {
    this.shared = share(target);
  }

  /** `advance` counts injections. */
  async inject(injections: Iterable<Injection<Counts>>, advance: Advance): Promise<void> {
    const { executor, shared: target } = this;
    const imagesEach = this.perFault === 'all' ? this.images.count : 1;
    for (const { lot, idle } of lotsOf(injections)) {
      advance(idle);
      const finish = (bundle: readonly Trial[]): void => advance(sumOf(bundle, inferencesOf) / imagesEach);
      const bundles = this.dealt(bundled(this.trialsOf(lot)), finish);
      const inputOf = (bundle: Trial[]): InjectionsTask => ({ target, trials: bundle.map(forTask) });
      for await (const [bundle, results] of runEach(executor, INJECTIONS, bundles, inputOf)) {
        bundle.forEach((trial, at) => this.add(trial, results[at]));
        finish(bundle);
      }
    }
  }

  private add(trial: Trial, { classes, changed }: TrialResult): void {
    const { images, injections, isFirst } = trial;
    const { labels } = this.images;
    if (isFirst && labels) {
      this.accuracy.images += images.count;
      this.accuracy.correct += matches(classes, labels, images.first);
    }
    for (const [at, { plane }] of injections.entries()) plane.failures += changed[at];
    this.inferences.faultFree += images.count;
    this.inferences.faulty += inferencesOf(trial);
  }

  /** Those of this shard. */
  private async *dealt(
    bundles: AsyncIterable<Trial[]>,
    skip: (bundle: Trial[]) => void,
  ): AsyncGenerator<Trial[]> {
    for await (const bundle of bundles) {
      if (isDealt(this.shard, this.tasks++)) yield bundle;
      else skip(bundle);
    }
  }

  private async *trialsOf(lot: readonly Injection<Counts>[]): AsyncGenerator<Trial> {
    const { batchSize } = this.target.network;
    const byImage = groupBy(lot, ({ image }) => image);
    for await (const batch of this.images.batches(batchSize)) {
      if (this.perFault === 'all') yield* this.split(batch, lot);
      else
        for (let at = 0; at < batch.count; at++) {
          const injections = byImage.get(batch.first + at);
          if (injections) yield* this.split(partOf(batch, at, 1), injections);
        }
    }
  }

  private *split(images: Batch, injections: readonly Injection<Counts>[]): Generator<Trial> {
    for (let first = 0; first < injections.length; first += FAULTS_PER_TRIAL) {
      const isFirst = !this.seen.has(images.first);
      this.seen.add(images.first);
      yield { images, injections: injections.slice(first, first + FAULTS_PER_TRIAL), isFirst };
    }
  }
}

const inferencesOf = ({ images, injections }: Trial): number => images.count * injections.length;

function forTask({ images, injections }: Trial): InjectionsTask['trials'][number] {
  return { images, bits: injections.map(({ plane, weight }) => [plane.layer, weight, plane.bit]) };
}

/** Counts every injection, and hands on those that change a bit. */
function* lotsOf(
  injections: Iterable<Injection<Counts>>,
): Generator<{ lot: Injection<Counts>[]; idle: number }> {
  let [lot, idle]: [Injection<Counts>[], number] = [[], 0];
  for (const injection of injections) {
    injection.plane.injections++;
    if (injection.isIdle) idle++;
    else lot.push(injection);
    if (lot.length < LOT) continue;
    yield { lot, idle };
    [lot, idle] = [[], 0];
  }
  if (lot.length > 0) yield { lot, idle };
}

/** The trials of each task. */
async function* bundled(trials: AsyncIterable<Trial>): AsyncGenerator<Trial[]> {
  let [bundle, passes, pixels]: [Trial[], number, number] = [[], 0, 0];
  for await (const trial of trials) {
    bundle.push(trial);
    passes += 1 + trial.injections.length;
    pixels += trial.images.data.length;
    if (passes < PASSES_PER_TASK && pixels < PIXELS_PER_TASK) continue;
    yield bundle;
    [bundle, passes, pixels] = [[], 0, 0];
  }
  if (bundle.length > 0) yield bundle;
}
