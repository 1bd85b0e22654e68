// The data-aware guess: the further a change of a bit moves the weights, the likelier it is to matter.
import { wordsOf } from '../../onnx/model/bits.js';
import type { Layer } from '../../onnx/layers/layer.js';
import { widthOf } from './population.js';
import { groupBy, sumOf } from '../../base/lists.js';

export interface BitGuess {
  /** Of the weights: 32 or 8. A model with both kinds gets guesses for each. */
  readonly width: number;
  readonly bit: number;
  /** The mean over all weights, in real units; null if the change makes some weight infinite or NaN. */
  readonly distance: number | null;
  readonly outlier: boolean;
  readonly p: number;
}

const HIGHEST_P = 0.5;

export function guessesOf(layers: readonly Layer[]): BitGuess[] {
  return [...groupBy(layers, ({ weights }) => widthOf(weights))].flatMap(([width, alike]) => {
    const weights = sumOf(alike, (layer) => layer.weights.values.length);
    const distances = Array.from(
      { length: width },
      (_, bit) => sumOf(alike, (layer) => distanceOf(layer, bit)) / weights,
    );
    const fence = fenceOf(distances);
    const usual = distances.filter((distance) => distance <= fence);
    const [least, most] = [Math.min(...usual), Math.max(...usual)];
    return distances.map((distance, bit) => {
      const outlier = !(distance <= fence);
      const p = outlier || least === most ? HIGHEST_P : (HIGHEST_P * (distance - least)) / (most - least);
      return { width, bit, distance: Number.isFinite(distance) ? distance : null, outlier, p };
    });
  });
}

/** Summed over the weights. Their mean is the paper's sum of the two directions, each times its frequency. */
function distanceOf({ weights, rows, quantization }: Layer, bit: number): number {
  const { values, rowStride } = weights;
  const inverted = values.slice();
  const words = wordsOf(inverted);
  let total = 0;
  for (let at = 0; at < values.length; at++) {
    words[at] ^= 1 << bit;
    const step = quantization
      ? quantization.scales[Math.floor(at / rowStride) % rows] / quantization.input.scale
      : 1;
    total += Math.abs((inverted[at] - values[at]) * step);
  }
  return total;
}

/** Tukey's upper fence, on logarithms: distances double from bit to bit, and that alone makes no outlier. */
function fenceOf(distances: readonly number[]): number {
  const logs = distances
    .filter((distance) => distance > 0 && distance < Infinity)
    .map(Math.log)
    .sort((x, y) => x - y);
  const [lower, upper] = [0.25, 0.75].map((share) => {
    const at = share * (logs.length - 1);
    return logs[Math.floor(at)] + (at % 1) * (logs[Math.ceil(at)] - logs[Math.floor(at)]);
  });
  return Math.exp(upper + 1.5 * (upper - lower));
}
