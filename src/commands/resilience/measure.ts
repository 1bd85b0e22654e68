// Cuts the inferences into tasks, each a range of images and some of the upsets that they meet.
import { inOrder, keepingBusy } from '../../base/executor/order.js';
import { share } from '../../base/executor/shared.js';
import type { Executor } from '../../base/executor/task.js';
import { sumOf } from '../../base/sum.js';
import type { LabelledImages } from '../../onnx/images/images.js';
import type { Network } from '../../onnx/network/network.js';
import { sizeOf } from '../../onnx/model/shape.js';
import type { Trial } from './samplers.js';
import { isCrash } from './sites.js';
import { UPSETS, type UpsetsTask } from './tasks.js';

const MOST_IMAGES_PER_TASK = 256;
const MOST_PIXELS_PER_TASK = 2 ** 22;
/** Enough that the exact pass, which each task repeats, costs little. */
const INFERENCES_PER_TASK = 4096;

/** Shares of a trial's images. */
export interface Outcome {
  readonly accuracy: number;
  /** Against the same images without the upset. Negative if the upset happens to help. */
  readonly loss: number;
  readonly sdc: number;
}

export interface Measured {
  readonly standardAccuracy: number;
  /** A crash is not run; only its accuracy means anything. */
  readonly outcomes: ReadonlyMap<Trial, Outcome>;
}

export async function measure(
  network: Network,
  images: LabelledImages,
  trials: readonly Trial[],
  executor: Executor,
  onProgress: (done: number) => void,
): Promise<Measured> {
  const { count } = images;
  const [faulty, faultFree, changed] = [0, 1, 2].map(() => new Int32Array(trials.length));
  const work = count + sumOf(trials, (trial) => (isCrash(trial) ? 0 : trial.images));
  let [correct, done] = [0, 0];
  const parts = inOrder(tasksOf(network, images, trials), keepingBusy(executor), async (part) => ({
    ...part,
    counts: await executor.run(UPSETS, part.task),
  }));
  for await (const { task, positions, inferences, isFirst, counts } of parts) {
    positions.forEach((position, at) => {
      faulty[position] += counts.faulty[at];
      faultFree[position] += counts.faultFree[at];
      changed[position] += counts.changed[at];
    });
    if (isFirst) correct += counts.correct;
    done += inferences + (isFirst ? task.labels.length : 0);
    onProgress(done / work);
  }
  const outcomeOf = ({ images }: Trial, at: number): Outcome => ({
    accuracy: faulty[at] / images,
    loss: (faultFree[at] - faulty[at]) / images,
    sdc: changed[at] / images,
  });
  return {
    standardAccuracy: correct / count,
    outcomes: new Map(trials.map((trial, at) => [trial, outcomeOf(trial, at)])),
  };
}

interface Part {
  /** Of its trials, among all. */
  readonly positions: number[];
  inferences: number;
}

async function* tasksOf(
  network: Network,
  { batches, labels, count }: LabelledImages,
  trials: readonly Trial[],
): AsyncGenerator<Part & { task: UpsetsTask; isFirst: boolean }> {
  const { batchSize, imageDims } = network;
  const most = Math.min(MOST_IMAGES_PER_TASK, MOST_PIXELS_PER_TASK / sizeOf(imageDims));
  const shared = share(network);
  for await (const batch of batches(batchSize * Math.ceil(most / batchSize))) {
    const [start, end] = [batch.first, batch.first + batch.count];
    const overlap = (first: number, length: number): number =>
      Math.max(0, Math.min(end, first + length) - Math.max(start, first));
    const parts: Part[] = [{ positions: [], inferences: 0 }];
    trials.forEach((trial, at) => {
      const inferences = overlap(trial.first, trial.images) + overlap(trial.first - count, trial.images);
      if (inferences === 0 || isCrash(trial)) return;
      if (parts[parts.length - 1].inferences >= INFERENCES_PER_TASK)
        parts.push({ positions: [], inferences: 0 });
      parts[parts.length - 1].positions.push(at);
      parts[parts.length - 1].inferences += inferences;
    });
    const common = { network: shared, images: share(batch), labels: labels.slice(start, end), count };
    for (const part of parts) {
      const task = { ...common, trials: part.positions.map((at) => bare(trials[at])) };
      yield { ...part, task, isFirst: part === parts[0] };
    }
  }
}

/** Without what a draw has beside. */
function bare({ layer, type, bit, reuse, variable, moment, first, images }: Trial): Trial {
  return { layer, type, bit, reuse, variable, moment, first, images };
}
