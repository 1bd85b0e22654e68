import { TensorProto_DataType as DataType } from 'onnx-buf';
import type { Constants } from '../model/constants.js';
import type { Quantization, Quantized } from './layer.js';
import type { LayerTensor } from './operands.js';

/** Why a node is no layer of ours. */
export class Untraceable extends Error {}

interface QuantizedNode {
  readonly activation: LayerTensor;
  readonly weights: LayerTensor;
  readonly bias?: LayerTensor;
  readonly result: LayerTensor;
  readonly rows: number;
  /** Whether the weights' scales, if there are several, belong to the rows. */
  readonly isScaledByRow: boolean;
  /** Gemm's factors of the product and the bias. */
  readonly alpha: number;
  readonly beta: number;
}

/** Two float32 roundings of one product lie closer than this. */
const SAME_SCALE = 1e-6;

export async function quantizationOf(node: QuantizedNode, constants: Constants): Promise<Quantization> {
  const { rows, alpha, beta } = node;
  const valuesOf = async (name: string | undefined, otherwise: number): Promise<ArrayLike<number>> => {
    if (name === undefined) return [otherwise];
    if (constants.has(name)) return (await constants.get(name)).data;
    throw new Untraceable('it is quantized anew for each batch; quantize the model statically');
  };
  const byRow = async (
    name: string | undefined,
    otherwise: number,
    isByRow = true,
  ): Promise<Float64Array> => {
    const values = await valuesOf(name, otherwise);
    if (values.length === 1) return new Float64Array(rows).fill(values[0]);
    if (values.length === rows && isByRow) return Float64Array.from(values);
    throw new Untraceable('its scales or biases are not one for each output channel');
  };
  const quantized = async ({ tensor, scale, zeroPoint, dataType }: LayerTensor): Promise<Quantized> => {
    const [scales, zeroPoints] = [await valuesOf(scale, 1), await valuesOf(zeroPoint, 0)];
    const named = dataType ? DataType[dataType]?.toLowerCase() : 'uint8';
    const type = zeroPoint === undefined ? named : (await constants.get(zeroPoint)).type;
    if (type !== 'int8' && type !== 'uint8') throw new Untraceable(`its activations are ${type}`);
    if (scales.length !== 1) throw new Untraceable('its activations have more than one float32 scale');
    return { tensor, type, scale: scales[0], zeroPoint: zeroPoints[0] };
  };

  const input = await quantized(node.activation);
  const scales = (await byRow(node.weights.scale, 1, node.isScaledByRow)).map(
    (scale) => alpha * input.scale * scale,
  );
  const zeroPoints = Int32Array.from(await byRow(node.weights.zeroPoint, 0, node.isScaledByRow));
  const isBare = node.activation.scale === undefined;
  const output = node.result.scale ? await quantized(node.result) : isBare ? 'int32' : 'float';

  const stored = await byRow(node.bias?.tensor, 0);
  const isInteger = !node.bias || (await constants.get(node.bias.tensor)).type === 'int32';
  // An integer operator's bias has no scale of its own: it is in steps of the accumulator.
  const steps =
    isInteger && !node.bias?.scale ? scales : (await byRow(node.bias?.scale, 1)).map((step) => beta * step);
  const offsets = await byRow(node.bias?.zeroPoint, 0);
  const counts = stored.map((value, row) => value - offsets[row]);
  const isInSteps = isInteger && steps.every((step, row) => Math.abs(step / scales[row] - 1) < SAME_SCALE);
  const bias = counts.map((count, row) => count * steps[row]);
  return {
    input,
    zeroPoints,
    scales,
    bias,
    output,
    ...(isInSteps && { integerBias: Int32Array.from(counts) }),
  };
}
