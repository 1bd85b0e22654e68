// What a thread does for `inject`: some batches of images, each without a fault and then with each of its faults.
import { keepingLast, type Shared } from '../../base/executor/shared.js';
import type { Task } from '../../base/executor/task.js';
import { flipBit } from '../../onnx/model/bits.js';
import { faultFreeClasses, matches, topClasses } from '../../onnx/network/classes.js';
import type { Batch } from '../../onnx/images/images.js';
import type { Layer, Weights } from '../../onnx/layers/layer.js';
import { feed } from '../../onnx/network/network.js';
import type { Tensor } from '../../onnx/model/tensor.js';
import { Stages, type Target } from './stages.js';

export type Flip = readonly [layer: number, weight: number, bit: number];

/** Images that share their faults, and so one fault-free pass. */
export interface Trial {
  readonly images: Batch;
  readonly flips: readonly Flip[];
}

export interface InjectTask {
  readonly target: Shared<Target>;
  readonly trials: readonly Trial[];
}

export interface TrialResult {
  /** Of each image, without a fault. */
  readonly classes: Int32Array;
  /** For each flip, the number of images whose class it changes. */
  readonly changed: Int32Array;
}

const stagesFor = keepingLast(
  (target: Target) => ({
    ...target,
    stages: new Stages(target),
    stored: Object.fromEntries(
      Array.from(target.layers.values(), ({ weights }) => [weights.tensor, copyOf(weights)]),
    ),
  }),
  ({ stages }) => stages.release().catch(() => undefined),
);

export const INJECTIONS: Task<InjectTask, TrialResult[]> = {
  kind: 'injections',
  run: runInjections,
  infers: true,
};

async function runInjections({ target, trials }: InjectTask): Promise<TrialResult[]> {
  const { network, layers, stages, stored } = stagesFor(target);
  // Bits are flipped in the task's own copies, since tasks may take turns on one thread.
  const copies: Record<number, Tensor> = {};
  const results: TrialResult[] = [];
  for (const { images, flips } of trials) {
    const faultFree = await stages.faultFree({ ...stored, ...feed(network, images) });
    const [classes, changed] = [faultFreeClasses(network, faultFree, images), new Int32Array(flips.length)];
    for (const [at, [layer, weight, bit]] of flips.entries()) {
      const { weights } = layers.get(layer) as Layer;
      const copy = (copies[layer] ??= copyOf(weights));
      flipBit(copy.data, weight, bit);
      const faulty = await stages.faulty(faultFree, { [weights.tensor]: copy });
      flipBit(copy.data, weight, bit);
      changed[at] = images.count - matches(topClasses(network, faulty, images.count), classes);
    }
    results.push({ classes, changed });
  }
  return results;
}

function copyOf({ dims, values }: Weights): Tensor {
  const type = values instanceof Float32Array ? 'float32' : values instanceof Int8Array ? 'int8' : 'uint8';
  return { type, dims, data: values.slice() };
}
