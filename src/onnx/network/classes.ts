// From a network's scores to its answers.
import { InputError } from '../../base/errors.js';
import type { Batch } from '../images/images.js';
import type { Network } from './network.js';
import type { Tensors } from '../model/tensor.js';

/** Where a score is NaN. It equals no label and no fault-free class. */
const NO_CLASS = -1;

/** The class of each of the first `count` images: the lowest of those with the largest score. */
export function topClasses(
  { ends, classes }: Pick<Network, 'ends' | 'classes'>,
  tensors: Tensors,
  count: number,
): Int32Array {
  const { data } = tensors[ends.output];
  return new Int32Array(count).map((_, image) => {
    const first = image * classes;
    let top = first;
    for (let at = first; at < first + classes; at++) {
      if (Number.isNaN(data[at])) return NO_CLASS;
      if (data[at] > data[top]) top = at;
    }
    return top - first;
  });
}

/** What faults are measured against, so each image must have a class. */
export function faultFreeClasses(
  network: Network,
  tensors: Tensors,
  { first, count }: Pick<Batch, 'first' | 'count'>,
): Int32Array {
  const classes = topClasses(network, tensors, count);
  if (!classes.includes(NO_CLASS)) return classes;
  throw new InputError(
    `${network.model.name} gives NaN for image ${first + classes.indexOf(NO_CLASS)} without any fault. Check the model, the image, and --scale, --mean and --std.`,
  );
}

/** How many images have the class that `wanted` gives them from the position `first` on. */
export function matches(classes: Int32Array, wanted: Int32Array, first = 0): number {
  return classes.filter((top, image) => top === wanted[first + image]).length;
}

export interface Accuracy {
  readonly value: number;
  readonly correct: number;
  readonly images: number;
}

/** Null if no labelled image ran. */
export function accuracyOf(correct: number, images: number): Accuracy | null {
  return images > 0 ? { value: correct / images, correct, images } : null;
}

const NEAR_CHANCE = 0.05;

/** Wrong preprocessing gives no error, only figures about a network that does not work. */
export function guessingWarnings({ model, classes }: Network, accuracy: number): string[] {
  if (accuracy >= 1 / classes + NEAR_CHANCE) return [];
  return [
    `${model.name} does little better than guessing, even without a fault. Check --labels, --scale, --mean and --std.`,
  ];
}
