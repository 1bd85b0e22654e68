// The faulty multiplier's work in one layer. An output's accumulator is its exact sum plus the errors of the
// products that this multiplier made, so only outputs with such an error have to be worked out again.
import { operandOffsets, type Placement, assignmentOf, rowGroupsOf } from '../../onnx/network/array.js';
import { geometryOf, type SizedLayer, weightAt } from '../../onnx/layers/geometry.js';
import type { Quantization } from '../../onnx/layers/layer.js';
import { resultOf } from '../../onnx/layers/result.js';
import { type TableWidth, productIndex } from './products/multiplier.js';
import type { TensorData } from '../../onnx/model/tensor.js';

export type IntegerLayer = SizedLayer & { readonly quantization: Quantization };

/** A row of A that the multiplier works on. */
interface Row {
  readonly row: number;
  /** All of them, less their zero point. */
  readonly weights: Int16Array;
  /** For each assigned depth: its product's place in a table, less the stored activation. */
  readonly places: Int32Array;
  /** For each assigned column: its place in the output. */
  readonly targets: Int32Array;
}

/** Rows that read the same activations. */
interface RowGroup {
  readonly rows: readonly Row[];
  /** For each assigned column: where all its activations lie, and where those of the assigned depths do. */
  readonly columns: readonly { readonly all: Int32Array; readonly own: Int32Array }[];
}

export class LayerPatch {
  /** The operand that stands for a real 0. */
  readonly zeroOperand: number;
  private readonly groups: readonly RowGroup[];
  private readonly inputSize: number;
  private readonly outputSize: number;
  /** The stored activations of one column: all of them, and those that the multiplier gets. */
  private readonly all: Int16Array;
  private readonly own: Int16Array;

  constructor(
    readonly layer: IntegerLayer,
    placement: Placement,
    tableColumns: TableWidth,
  ) {
    const { weights, quantization, depth } = layer;
    const { source, target, inputSize, outputSize } = geometryOf(layer);
    const assigned = assignmentOf(layer, placement);
    const [weightOffset, activationOffset] = operandOffsets(layer, placement.zeroPoint);
    const rowOf = (row: number): Row => {
      const stored = (k: number): number => weightAt(weights, row, k);
      return {
        row,
        weights: new Int16Array(depth).map((_, k) => stored(k) - quantization.zeroPoints[row]),
        places: Int32Array.from(assigned.depths, (k) =>
          productIndex(stored(k) - weightOffset, -activationOffset, tableColumns),
        ),
        targets: Int32Array.from(assigned.columns, (n) => target(row, n)),
      };
    };
    this.groups = rowGroupsOf(layer, assigned).map((rows) => ({
      rows: rows.map(rowOf),
      columns: assigned.columns.map((n) => {
        const all = new Int32Array(depth).map((_, k) => source(rows[0], k, n));
        return {
          all,
          own: assigned.depths.length === depth ? all : Int32Array.from(assigned.depths, (k) => all[k]),
        };
      }),
    }));
    this.zeroOperand = zeroOperandOf(layer, placement);
    [this.inputSize, this.outputSize] = [inputSize, outputSize];
    [this.all, this.own] = [new Int16Array(depth), new Int16Array(assigned.depths.length)];
  }

  /** The output of the first `images`, given each product's error. It is `exact` itself if no output has any. */
  apply(input: TensorData, exact: TensorData, images: number, errors: Int32Array): TensorData {
    const { all, own, inputSize, outputSize } = this;
    const { quantization } = this.layer;
    const { zeroPoint } = quantization.input;
    let output = exact;
    for (let image = 0; image < images; image++) {
      for (const { rows, columns } of this.groups) {
        for (let column = 0; column < columns.length; column++) {
          gather(own, input, image * inputSize, columns[column].own, zeroPoint);
          let isGathered = false;
          for (const { row, weights, places, targets } of rows) {
            const error = sumAt(errors, places, own);
            if (error === 0) continue;
            if (!isGathered) gather(all, input, image * inputSize, columns[column].all, zeroPoint);
            isGathered = true;
            if (output === exact) output = exact.slice();
            const sum = dot(weights, all, zeroPoint) + error;
            output[image * outputSize + targets[column]] = resultOf(quantization, row, sum);
          }
        }
      }
    }
    return output;
  }

  /** Counts the pairs that the multiplier meets, each at its place in a table. */
  count(input: TensorData, images: number, counts: Float64Array): void {
    const { own, inputSize } = this;
    const { zeroPoint } = this.layer.quantization.input;
    for (let image = 0; image < images; image++) {
      for (const { rows, columns } of this.groups) {
        for (const column of columns) {
          gather(own, input, image * inputSize, column.own, zeroPoint);
          for (const { places } of rows) for (let k = 0; k < places.length; k++) counts[places[k] + own[k]]++;
        }
      }
    }
  }
}

export function zeroOperandOf(layer: IntegerLayer, { zeroPoint }: Placement): number {
  return layer.quantization.input.zeroPoint - operandOffsets(layer, zeroPoint)[1];
}

function gather(
  into: Int16Array,
  input: TensorData,
  start: number,
  sources: Int32Array,
  padding: number,
): void {
  for (let k = 0; k < sources.length; k++) into[k] = sources[k] < 0 ? padding : input[start + sources[k]];
}

function sumAt(errors: Int32Array, places: Int32Array, activations: Int16Array): number {
  let sum = 0;
  for (let k = 0; k < places.length; k++) sum = (sum + errors[places[k] + activations[k]]) | 0;
  return sum;
}

function dot(weights: Int16Array, activations: Int16Array, zeroPoint: number): number {
  let sum = 0;
  for (let k = 0; k < weights.length; k++)
    sum = (sum + Math.imul(weights[k], activations[k] - zeroPoint)) | 0;
  return sum;
}
