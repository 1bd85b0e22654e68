// What a thread does for `resilience`: a range of images, without a fault and under a list of upsets.
import { open, type Shared } from '../../base/executor/shared.js';
import type { Task } from '../../base/executor/task.js';
import { faultFreeClasses, matches, topClasses } from '../../onnx/network/classes.js';
import type { Network } from '../../onnx/network/network.js';
import { Stages, type ExactPass } from '../../onnx/network/stages.js';
import type { Trial } from './samplers.js';
import { LayerUpsets, type Upset } from './upset.js';
import { type ImageRange, keepingOpen } from '../../onnx/network/tasks.js';
import type { Tensors } from '../../onnx/model/tensor.js';

export interface UpsetsTask extends ImageRange {
  readonly network: Shared<Network>;
  /** How many images there are in all. */
  readonly count: number;
  readonly trials: readonly Trial[];
}

/** Numbers of images. */
export interface UpsetCounts {
  /** Right without a fault. */
  correct: number;
  /** For each trial: right under the upset, right without it, and given another class. */
  readonly trials: { faulty: number; faultFree: number; changed: number }[];
}

export const noCounts = (trials: readonly Trial[]): UpsetCounts => ({
  correct: 0,
  trials: trials.map(() => ({ faulty: 0, faultFree: 0, changed: 0 })),
});

interface Bench {
  readonly stages: Stages;
  readonly upsets: readonly LayerUpsets[];
}

export async function openBench(network: Network): Promise<Bench> {
  const { layers } = network;
  return {
    stages: await Stages.around(network, layers),
    upsets: layers.map((layer) => new LayerUpsets(layer)),
  };
}

const benchFor = keepingOpen(openBench);

/** Each image of the batch meets an upset of its own, or none. */
export function upsetPass(
  { stages, upsets }: Bench,
  exact: ExactPass,
  ofImages: readonly (Upset | undefined)[],
): Promise<Tensors> {
  return stages.faultyPass(exact, (layer, input, clean) => {
    let output = clean;
    for (const [image, upset] of ofImages.entries()) {
      if (upset?.layer !== layer) continue;
      if (output === clean) output = clean.slice();
      upsets[layer].apply(upset, input, output, image);
    }
    return output;
  });
}

export const UPSETS: Task<UpsetsTask, UpsetCounts> = { kind: 'upsets', run: runUpsets, infers: true };

async function runUpsets({ trials, count, ...task }: UpsetsTask): Promise<UpsetCounts> {
  const bench = await benchFor(task.network);
  const { network } = bench.stages;
  const counts = noCounts(trials);
  for await (const exact of bench.stages.exactPasses(open(task.images))) {
    const own = faultFreeClasses(network, exact.tensors, exact);
    const labels = task.labels.subarray(exact.first - task.start);
    counts.correct += matches(own, labels);

    // In each round, every image meets the next of its trials.
    const queues = Array.from(own, (_, image) => trialsOn(exact.first + image, trials, count));
    for (let round = 0; queues.some(({ length }) => length > round); round++) {
      const ofImages = queues.map((queue) => (round < queue.length ? trials[queue[round]] : undefined));
      const classes = topClasses(network, await upsetPass(bench, exact, ofImages), exact.count);
      for (const [image, top] of classes.entries()) {
        if (!ofImages[image]) continue;
        const found = counts.trials[queues[image][round]];
        found.faulty += Number(top === labels[image]);
        found.faultFree += Number(own[image] === labels[image]);
        found.changed += Number(top !== own[image]);
      }
    }
  }
  return counts;
}

/** The positions of the trials that include this image. */
function trialsOn(image: number, trials: readonly Trial[], count: number): number[] {
  const found: number[] = [];
  for (let at = 0; at < trials.length; at++)
    if ((image - trials[at].first + count) % count < trials[at].images) found.push(at);
  return found;
}
