// What one upset does to the output of its layer.
import { stateFrom } from '../../base/stats/random.js';
import { invertBit, wordsOf } from '../../onnx/model/bits.js';
import {
  geometryOf,
  groupRowsOf,
  type SizedLayer,
  weightAt,
  weightIndex,
} from '../../onnx/layers/geometry.js';
import type { Geometry } from '../../onnx/layers/layer.js';
import { resultOf } from '../../onnx/layers/result.js';
import type { SitePlane } from './sites.js';
import type { TensorData } from '../../onnx/model/tensor.js';

/** Weight (m, k) times the activation that it meets in column n. */
type Product = readonly [m: number, k: number, n: number];

export interface Upset extends Pick<SitePlane, 'layer' | 'type' | 'bit' | 'reuse'> {
  /** Its place in one image's tensor; for a weight, m · depth + k. */
  readonly variable: number;
  /** From 0 to below 1: how far through the variable's uses the upset comes. */
  readonly moment: number;
}

export class LayerUpsets {
  private readonly geometry: Geometry;
  private readonly groupRows: number;
  private readers?: { readonly starts: Int32Array; readonly entries: Int32Array };

  constructor(private readonly layer: SizedLayer) {
    this.geometry = geometryOf(layer);
    this.groupRows = groupRowsOf(layer);
  }

  /** How many outputs the variable takes part in. */
  usesOf({ type, variable }: Pick<Upset, 'type' | 'variable'>): number {
    if (type === 'weight') return this.geometry.columns;
    return type === 'input' ? this.readersOf(variable).length * this.groupRows : 1;
  }

  /**
   * A variable is loaded anew after every `reuse` uses, so an upset spoils one such run of them. A weight goes
   * through the output positions in order, and an input through the output channels of one position after another.
   */
  productsOf(upset: Upset): Product[] {
    const { type, variable, reuse, moment } = upset;
    const { depth } = this.layer;
    const { columns } = this.geometry;
    const uses = this.usesOf(upset);
    const first = Math.floor((moment * uses) / reuse) * reuse;
    const readers = type === 'input' ? this.readersOf(variable) : undefined;
    return Array.from({ length: Math.min(reuse, uses - first) }, (_, at) => {
      const use = first + at;
      if (!readers) return [Math.floor(variable / depth), variable % depth, use];
      const entry = readers[Math.floor(use / this.groupRows)];
      const firstRow = Math.floor(entry / depth / columns) * this.groupRows;
      return [firstRow + (use % this.groupRows), entry % depth, Math.floor(entry / depth) % columns];
    });
  }

  /** Changes one image's part of `output`. */
  apply(upset: Upset, inputs: TensorData, outputs: TensorData, image: number): void {
    const { type, variable, bit } = upset;
    const { inputSize, outputSize, source, target } = this.geometry;
    const input = inputs.subarray(image * inputSize, (image + 1) * inputSize);
    const output = outputs.subarray(image * outputSize, (image + 1) * outputSize);
    if (type === 'output' || type === 'localControl') {
      wordsOf(output)[variable] ^= type === 'output' ? 1 << bit : scrambleOf(upset);
      return;
    }

    const { weights, quantization, depth, alpha } = this.layer;
    const zero = quantization?.input.zeroPoint ?? 0;
    const activation = (m: number, k: number, n: number): number => {
      const at = source(m, k, n);
      return at < 0 ? 0 : input[at] - zero;
    };
    const weight = (m: number, k: number): number =>
      weightAt(weights, m, k) - (quantization?.zeroPoints[m] ?? 0);
    const change =
      type === 'input'
        ? changeBy(input, variable, bit)
        : changeBy(weights.values, weightIndex(weights, Math.floor(variable / depth), variable % depth), bit);

    for (const [m, k, n] of this.productsOf(upset)) {
      const error = change * (type === 'input' ? weight(m, k) : activation(m, k, n));
      if (error === 0) continue;
      if (!quantization) {
        output[target(m, n)] += alpha * error;
        continue;
      }
      // The stored result is rounded and saturated, so the accumulator has to be worked out again.
      let accumulator = error;
      for (let at = 0; at < depth; at++) accumulator += weight(m, at) * activation(m, at, n);
      output[target(m, n)] = resultOf(quantization, m, accumulator);
    }
  }

  /** Where the input is read, each as (group · columns + n) · depth + k. */
  private readersOf(variable: number): Int32Array {
    this.readers ??= this.indexReaders();
    const { starts, entries } = this.readers;
    return entries.subarray(starts[variable], starts[variable + 1]);
  }

  private indexReaders(): { starts: Int32Array; entries: Int32Array } {
    const { rows, depth } = this.layer;
    const { columns, inputSize, source } = this.geometry;
    const eachRead = (visit: (variable: number, entry: number) => void): void => {
      for (let m = 0, entry = 0; m < rows; m += this.groupRows)
        for (let n = 0; n < columns; n++)
          for (let k = 0; k < depth; k++, entry++) {
            const variable = source(m, k, n);
            if (variable >= 0) visit(variable, entry);
          }
    };
    const starts = new Int32Array(inputSize + 1);
    eachRead((variable) => starts[variable + 1]++);
    for (let at = 0; at < inputSize; at++) starts[at + 1] += starts[at];
    const [entries, next] = [new Int32Array(starts[inputSize]), starts.slice()];
    eachRead((variable, entry) => (entries[next[variable]++] = entry));
    return { starts, entries };
  }
}

/** A local control upset leaves an arbitrary word in one output. Each site has its own, the same in every run. */
function scrambleOf({ layer, variable, bit }: Upset): number {
  return stateFrom(variable, `local control ${layer} ${bit}`)[0];
}

/** What inverting the bit adds to the value. */
function changeBy(values: TensorData, at: number, bit: number): number {
  // Not `slice`, which gives a view if the values came in a Buffer.
  const inverted = (values.constructor as Float32ArrayConstructor).from([values[at]]);
  invertBit(inverted, 0, bit);
  return inverted[0] - values[at];
}
