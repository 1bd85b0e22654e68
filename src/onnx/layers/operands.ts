// Finds the tensors that play each role in a layer, in float, QDQ and QOperator models alike.
import type { GraphProto, NodeProto } from 'onnx-buf';
import { attributesOf } from '../model/attributes.js';
import { producersOf, readsOf } from '../model/graph.js';
import { groupBy } from '../../base/lists.js';

/** A tensor, and the names of its scale and zero point where it has them. */
export interface LayerTensor {
  readonly tensor: string;
  readonly scale?: string;
  readonly zeroPoint?: string;
  /** The number of its ONNX type, if its QuantizeLinear names one in place of a zero point; else 0. */
  readonly dataType?: number;
  /** Along which its scales vary, if the model says so. */
  readonly axis?: number;
  /** A matrix that is transposed on its way to the node. */
  readonly isTransposed?: boolean;
}

export interface LayerTensors {
  readonly factors: readonly [LayerTensor, LayerTensor];
  readonly bias?: LayerTensor;
  readonly result: LayerTensor;
}

export interface Operator {
  readonly isConvolution: boolean;
  /** For an integer operator: the inputs that hold the tensor, scale and zero point of each role. */
  readonly slots?: Readonly<Partial<Record<'first' | 'second' | 'bias' | 'result', readonly number[]>>>;
}

const NONE = -1;
const INTEGER = { first: [0, NONE, 2], second: [1, NONE, 3] };
const LINEAR = { first: [0, 1, 2], second: [3, 4, 5] };

export const OPERATORS: ReadonlyMap<string, Operator> = new Map([
  ['Conv', { isConvolution: true }],
  ['Gemm', { isConvolution: false }],
  ['MatMul', { isConvolution: false }],
  ['ConvInteger', { isConvolution: true, slots: INTEGER }],
  ['MatMulInteger', { isConvolution: false, slots: INTEGER }],
  ['QLinearConv', { isConvolution: true, slots: { ...LINEAR, result: [NONE, 6, 7], bias: [8] } }],
  ['QLinearMatMul', { isConvolution: false, slots: { ...LINEAR, result: [NONE, 6, 7] } }],
  ['QGemm', { isConvolution: false, slots: { ...LINEAR, result: [NONE, 7, 8], bias: [6] } }],
]);

/** The operands as the node itself takes them. */
export function directOperands({ input, output }: NodeProto, { slots }: Operator): LayerTensors {
  const { first = [0], second = [1], bias = slots ? [] : [2], result = [] } = slots ?? {};
  const at = (positions: readonly number[]): LayerTensor => {
    const [tensor, scale, zeroPoint] = positions.map((position) => input[position] || undefined);
    return { tensor: tensor ?? '', scale, zeroPoint };
  };
  return {
    factors: [at(first), at(second)],
    bias: at(bias).tensor ? at(bias) : undefined,
    result: { ...at(result), tensor: output[0] },
  };
}

function dataTypeOf(producer: NodeProto | undefined): number {
  return producer?.opType === 'QuantizeLinear' ? attributesOf(producer).integer('output_dtype', 0) : 0;
}

/** Looks through the DequantizeLinear nodes before a float node, and the QuantizeLinear after it. */
export function qdqOperands(graph: GraphProto): (direct: LayerTensors) => LayerTensors | undefined {
  const producers = producersOf(graph);
  const reads = graph.node.flatMap((node) => readsOf(node).map((name) => ({ name, node })));
  const readers = groupBy(reads, ({ name }) => name);
  const scaled = (tensor: string, node: NodeProto): LayerTensor => ({
    tensor,
    scale: node.input[1],
    zeroPoint: node.input[2] || undefined,
    dataType: dataTypeOf(producers.get(tensor)),
    axis: attributesOf(node).integer('axis', 1),
  });
  const stored = ({ tensor }: LayerTensor): LayerTensor | undefined => {
    const node = producers.get(tensor);
    return node?.opType === 'DequantizeLinear' ? scaled(node.input[0], node) : undefined;
  };
  const storedFactor = (operand: LayerTensor): LayerTensor | undefined => {
    const node = producers.get(operand.tensor);
    const isTranspose = node?.opType === 'Transpose' && attributesOf(node).integers('perm')?.join() === '1,0';
    const before = isTranspose && stored({ tensor: node.input[0] });
    return before ? { ...before, isTransposed: true } : stored(operand);
  };
  return ({ factors, bias, result }) => {
    const [first, second] = factors.map(storedFactor);
    if (!first || !second) return undefined;
    const [reader, ...others] = readers.get(result.tensor) ?? [];
    const isQuantized =
      reader?.node.opType === 'QuantizeLinear' &&
      others.length === 0 &&
      graph.output.every(({ name }) => name !== result.tensor);
    return {
      factors: [first, second],
      bias: bias && (stored(bias) ?? bias),
      result: isQuantized ? scaled(reader.node.output[0], reader.node) : result,
    };
  };
}
