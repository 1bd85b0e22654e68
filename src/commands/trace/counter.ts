import { InputError, quote } from '../../base/errors.js';
import {
  operandOffsets,
  type Placement,
  assignmentOf,
  type ZeroPointMode,
} from '../../onnx/network/array.js';
import { type SizedLayer, weightAt } from '../../onnx/layers/geometry.js';
import type { PairCounts } from './pairs.js';
import { largestMagnitude, quantize, quantizeAll, stepFor } from './symmetric.js';
import { BINS, type Tap, tapOf } from './tap.js';
import type { TensorData } from '../../onnx/model/tensor.js';

/** Counts the operand pairs of one layer. A float layer must `watch` all images before it can count any. */
export class LayerCounter {
  readonly tap: Tap;
  private readonly histograms: Float64Array;
  private readonly mode: ZeroPointMode;
  private largest = 0;

  constructor(
    readonly layer: SizedLayer,
    placement: Placement,
  ) {
    this.tap = tapOf(layer, assignmentOf(layer, placement));
    this.histograms = new Float64Array(BINS * this.tap.served.length);
    this.mode = placement.zeroPoint;
  }

  watch(values: ArrayLike<number>): void {
    this.largest = Math.max(this.largest, largestMagnitude(values));
    if (!Number.isFinite(this.largest)) {
      throw new InputError(
        `The input of layer ${quote(this.layer.name)} holds ${this.largest}, which cannot be quantized. Check --scale, --mean and --std.`,
      );
    }
  }

  /** Takes the tap's activations, image after image. */
  count(values: TensorData): void {
    const { histograms } = this;
    const { bins } = this.tap;
    const stored = values instanceof Float32Array ? quantizeAll(values, stepFor(this.largest)) : values;
    const bias = stored instanceof Int8Array ? 128 : 0;
    for (let first = 0; first < stored.length; first += bins.length) {
      for (let at = 0; at < bins.length; at++) histograms[bins[at] + stored[first + at] + bias]++;
    }
  }

  addTo(pairs: PairCounts, images: number): void {
    const { layer, tap } = this;
    const [weightOffset, activationOffset] = operandOffsets(layer, this.mode);
    const { type = 'int8', zeroPoint = 0 } = layer.quantization?.input ?? {};
    const lowest = type === 'int8' ? -128 : 0;
    const histogramsOf = tap.feeds.map((): number[] => []);
    tap.served.forEach((feeds, histogram) => feeds.forEach((feed) => histogramsOf[feed].push(histogram)));
    const stored = storedWeights(layer);

    tap.feeds.forEach(({ rows, depth, padding }, feed) => {
      const met = new Float64Array(BINS);
      met[zeroPoint - lowest] = padding * images;
      for (const histogram of histogramsOf[feed]) {
        for (let bin = 0; bin < BINS; bin++) met[bin] += this.histograms[BINS * histogram + bin];
      }
      for (const row of rows) pairs.addRun(stored(row, depth) - weightOffset, lowest - activationOffset, met);
    });
  }
}

/** Float weights get a scale for each row. */
function storedWeights({
  name,
  rows,
  depth,
  weights,
  quantization,
}: SizedLayer): (m: number, k: number) => number {
  const stored = (m: number, k: number): number => weightAt(weights, m, k);
  if (quantization) return stored;
  const steps = Array.from({ length: rows }, (_, m) =>
    stepFor(largestMagnitude(new Float32Array(depth).map((_, k) => stored(m, k)))),
  );
  if (!steps.every(Number.isFinite))
    throw new InputError(`Layer ${quote(name)} has a weight that is not finite.`);
  return (m, k) => quantize(stored(m, k), steps[m]);
}
