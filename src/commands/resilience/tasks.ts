// What a thread does for `resilience`: a range of images, without a fault and under a list of upsets.
import { keepingLast, open, type Shared } from '../../base/executor/shared.js';
import type { Task } from '../../base/executor/task.js';
import { faultFreeClasses, matches, topClasses } from '../../onnx/network/classes.js';
import { partsOf } from '../../onnx/images/batch.js';
import type { Batch } from '../../onnx/images/images.js';
import type { Network } from '../../onnx/network/network.js';
import { attributesOf } from '../../onnx/model/attributes.js';
import type { Tensors } from '../../onnx/model/runtime.js';
import { alteredPass, type ExactPass, exactPass } from '../../onnx/network/pass.js';
import { closeStages, type Stage, stagesAround } from '../../onnx/network/stages.js';
import type { Trial } from './samplers.js';
import { LayerUpsets, type Upset } from './upset.js';

export interface UpsetsTask {
  readonly network: Shared<Network>;
  readonly images: Shared<Batch>;
  readonly labels: Int32Array;
  /** How many images there are in all. */
  readonly count: number;
  readonly trials: readonly Trial[];
}

/** Numbers of images. */
export interface UpsetCounts {
  /** Without a fault. */
  readonly correct: number;
  /** These three for each trial: right under the upset, right without it, and given another class. */
  readonly faulty: Int32Array;
  readonly faultFree: Int32Array;
  readonly changed: Int32Array;
}

export interface Bench {
  readonly network: Network;
  readonly stages: readonly Stage[];
  readonly upsets: readonly LayerUpsets[];
}

export async function openBench(network: Network): Promise<Bench> {
  const { layers, model } = network;
  const upsets = layers.map(
    (layer) => new LayerUpsets(layer, attributesOf(model.proto.graph.node[layer.node]).real('alpha', 1)),
  );
  return { network, upsets, stages: await stagesAround(network, layers) };
}

const benchFor = keepingLast(openBench, (opening) =>
  opening.then(({ stages }) => closeStages(stages)).catch(() => undefined),
);

/** Each image of the batch meets an upset of its own, or none. */
export function upsetPass(
  { network, stages, upsets }: Bench,
  exact: ExactPass,
  ofImages: readonly (Upset | undefined)[],
): Promise<Tensors> {
  return alteredPass(stages, exact, ({ layer }, clean, tensors) => {
    let output = clean;
    ofImages.forEach((upset, image) => {
      if (!upset || network.layers[upset.layer] !== layer) return;
      if (output === clean) output = clean.slice();
      upsets[upset.layer].apply(upset, tensors[layer.input].data, output, image);
    });
    return output;
  });
}

export const UPSETS: Task<UpsetsTask, UpsetCounts> = { kind: 'upsets', run: runUpsets, infers: true };

async function runUpsets({ trials, labels, count, ...task }: UpsetsTask): Promise<UpsetCounts> {
  const bench = await benchFor(task.network);
  const { network, stages } = bench;
  const images = open(task.images);
  const [faulty, faultFree, changed] = [0, 1, 2].map(() => new Int32Array(trials.length));
  let correct = 0;
  for (const batch of partsOf(images, network.batchSize)) {
    const exact = await exactPass(network, stages, batch);
    const own = faultFreeClasses(network, exact.tensors, batch);
    const start = batch.first - images.first;
    correct += matches(own, labels, start);

    const queues = Array.from(own, (_, image) => trialsOn(batch.first + image, trials, count));
    for (let round = 0; queues.some(({ length }) => length > round); round++) {
      const ofImages = queues.map((queue) => (round < queue.length ? trials[queue[round]] : undefined));
      topClasses(network, await upsetPass(bench, exact, ofImages), batch.count).forEach((top, image) => {
        if (!ofImages[image]) return;
        const trial = queues[image][round];
        faulty[trial] += Number(top === labels[start + image]);
        faultFree[trial] += Number(own[image] === labels[start + image]);
        changed[trial] += Number(top !== own[image]);
      });
    }
  }
  return { correct, faulty, faultFree, changed };
}

function trialsOn(image: number, trials: readonly Trial[], count: number): number[] {
  const found: number[] = [];
  trials.forEach(({ first, images }, at) => (image - first + count) % count < images && found.push(at));
  return found;
}
