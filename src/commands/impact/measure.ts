// Cuts the inferences into tasks, each a range of images and a range of trials, and adds up their counts.
import { inOrder, keepingBusy } from '../../base/executor/order.js';
import { share, type Shared } from '../../base/executor/shared.js';
import type { Executor } from '../../base/executor/task.js';
import type { Batch, LabelledImages } from '../../onnx/images/images.js';
import { type Multiplier, WEIGHTS } from './products/multiplier.js';
import { sizeOf } from '../../onnx/model/shape.js';
import type { Rig } from './stages.js';
import { type Baseline, BASELINE, type Score, type Trial, TRIALS } from './tasks.js';

/** A task keeps the exact tensors of its images. Each table has to be made once for each range of images. */
const ACTIVATIONS_PER_TASK = 2 ** 23;
const MOST_IMAGES_PER_TASK = 1024;
/** Enough that the exact pass, which each task repeats, costs little. */
const TRIALS_PER_TASK = 32;

/** Runs the network for `impact`: once without a fault, then for each distinct product table. */
export class Meter {
  private readonly shared: Shared<Rig>;
  private readonly imagesPerTask: number;

  constructor(
    private readonly rig: Rig,
    private readonly images: LabelledImages,
    private readonly executor: Executor,
  ) {
    this.shared = share(rig);
    const { batchSize, imageDims } = rig.network;
    const activations = rig.layers.reduce((sum, { inputDims }) => sum + sizeOf(inputDims), sizeOf(imageDims));
    const most = Math.min(MOST_IMAGES_PER_TASK, ACTIVATIONS_PER_TASK / activations);
    this.imagesPerTask = batchSize * Math.ceil(most / batchSize);
  }

  /** `onTask` gets the share of the whole that each finished task was. */
  async baseline(multiplier: Shared<Multiplier>, onTask: (share: number) => void): Promise<Baseline> {
    const { executor, images, shared: rig } = this;
    const [exact, own] = [new Int32Array(images.count), new Int32Array(images.count)];
    const counts = new Float64Array(WEIGHTS * this.rig.columns);
    const parts = inOrder(images.batches(this.imagesPerTask), keepingBusy(executor), async (batch) => ({
      first: batch.first,
      part: await executor.run(BASELINE, { rig, multiplier, images: share(batch) }),
    }));
    for await (const { first, part } of parts) {
      exact.set(part.exact, first);
      own.set(part.own, first);
      part.counts.forEach((count, at) => (counts[at] += count));
      onTask(part.own.length / images.count);
    }
    return { exact, own, counts };
  }

  async scores(
    multiplier: Shared<Multiplier>,
    trials: readonly Trial[],
    { own }: Baseline,
    onTask: (share: number) => void,
  ): Promise<Score[]> {
    const { executor, images, shared: rig } = this;
    const totals = trials.map(() => ({ correct: 0, changed: 0 }));
    const parts = inOrder(this.ranges(trials.length), keepingBusy(executor), async (range) => {
      const { batch, firstImage, count, firstTrial } = range;
      const [labels, classes] = [images.labels, own].map((all) => all.slice(firstImage, firstImage + count));
      const some = trials.slice(firstTrial, firstTrial + TRIALS_PER_TASK);
      const task = { rig, multiplier, images: batch, labels, classes, trials: some };
      return { firstTrial, count, scores: await executor.run(TRIALS, task) };
    });
    for await (const { firstTrial, count, scores } of parts) {
      scores.forEach(({ correct, changed }, at) => {
        totals[firstTrial + at].correct += correct;
        totals[firstTrial + at].changed += changed;
      });
      onTask((scores.length / trials.length) * (count / images.count));
    }
    return totals;
  }

  private async *ranges(
    trials: number,
  ): AsyncGenerator<{ batch: Shared<Batch>; firstImage: number; count: number; firstTrial: number }> {
    for await (const images of this.images.batches(this.imagesPerTask)) {
      const range = { batch: share(images), firstImage: images.first, count: images.count };
      for (let firstTrial = 0; firstTrial < trials; firstTrial += TRIALS_PER_TASK)
        yield { ...range, firstTrial };
    }
  }
}
