// Cuts injections into tasks, and adds what they find to the counts.
import { inOrder, keepingBusy } from '../../base/executor/order.js';
import { share, type Shared } from '../../base/executor/shared.js';
import type { Executor } from '../../base/executor/task.js';
import { groupBy } from '../../base/group.js';
import { isDealt, type Shard } from '../../base/store/shard.js';
import { sumOf } from '../../base/sum.js';
import { matches } from '../../onnx/network/classes.js';
import { partOf } from '../../onnx/images/batch.js';
import type { Batch, Images } from '../../onnx/images/images.js';
import type { Design } from './design.js';
import type { Injection } from './draw.js';
import type { Counts } from './estimates.js';
import type { Target } from './stages.js';
import { type Flip, INJECTIONS } from './tasks.js';

/** So many injections are held at once. The images are read once for each such lot. */
const LOT = 2 ** 18;
/** A task ends once it has this many passes, or this many pixels. */
const PASSES_PER_TASK = 128;
const PIXELS_PER_TASK = 2 ** 20;
/** Enough that the fault-free pass, which each trial repeats, costs little. */
const FLIPS_PER_TRIAL = 512;

interface Planned {
  readonly images: Batch;
  readonly injections: readonly Injection<Counts>[];
  /** Whether no earlier trial has these images. */
  readonly isFirst: boolean;
}

export class Injector {
  /** One image through the network, or through a part of it. */
  readonly inferences = { faultFree: 0, faulty: 0 };
  /** Without a fault. An image counts in the first task that has it, so the shards' figures add up. */
  readonly accuracy = { correct: 0, images: 0 };
  /** The first image of each batch that has been in a task. */
  private readonly seen = new Set<number>();
  private tasks = 0;
  private readonly shared: Shared<Target>;

  constructor(
    private readonly target: Target,
    private readonly images: Images,
    private readonly perFault: Design['imagesPerFault'],
    private readonly executor: Executor,
    private readonly shard?: Shard,
  ) {
    this.shared = share(target);
  }

  /** `onDone` gets the number of injections that each step has finished. */
  async inject(injections: Iterable<Injection<Counts>>, onDone: (injections: number) => void): Promise<void> {
    let [lot, idle]: [Injection<Counts>[], number] = [[], 0];
    const flush = async (): Promise<void> => {
      const weight = (1 + idle / lot.length) / (this.perFault === 'all' ? this.images.count : 1);
      if (lot.length > 0) await this.run(lot, (inferences) => onDone(weight * inferences));
      [lot, idle] = [[], 0];
    };
    for (const injection of injections) {
      injection.cell.injections++;
      if (injection.isIdle) idle++;
      else if (lot.push(injection) === LOT) await flush();
    }
    await flush();
  }

  private async run(lot: readonly Injection<Counts>[], onDone: (inferences: number) => void): Promise<void> {
    const { executor, shared: target } = this;
    const tasks = inOrder(bundled(this.trialsOf(lot)), keepingBusy(executor), async (planned) => {
      if (!isDealt(this.shard, this.tasks++)) return { planned, results: [] };
      const trials = planned.map(({ images, injections }) => ({
        images,
        flips: injections.map(({ cell, weight }): Flip => [cell.layer, weight, cell.bit]),
      }));
      return { planned, results: await executor.run(INJECTIONS, { target, trials }) };
    });
    const { labels } = this.images;
    for await (const { planned, results } of tasks) {
      results.forEach(({ classes, changed }, at) => {
        const { images, injections, isFirst } = planned[at];
        if (isFirst && labels) {
          this.accuracy.images += images.count;
          this.accuracy.correct += matches(classes, labels, images.first);
        }
        injections.forEach(({ cell }, flip) => (cell.failures += changed[flip]));
        this.inferences.faultFree += images.count;
        this.inferences.faulty += images.count * injections.length;
      });
      onDone(sumOf(planned, ({ images, injections }) => images.count * injections.length));
    }
  }

  private async *trialsOf(lot: readonly Injection<Counts>[]): AsyncGenerator<Planned> {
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

  private *split(images: Batch, injections: readonly Injection<Counts>[]): Generator<Planned> {
    for (let first = 0; first < injections.length; first += FLIPS_PER_TRIAL) {
      const isFirst = !this.seen.has(images.first);
      this.seen.add(images.first);
      yield { images, injections: injections.slice(first, first + FLIPS_PER_TRIAL), isFirst };
    }
  }
}

async function* bundled(trials: AsyncIterable<Planned>): AsyncGenerator<Planned[]> {
  let [bundle, passes, pixels]: [Planned[], number, number] = [[], 0, 0];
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
