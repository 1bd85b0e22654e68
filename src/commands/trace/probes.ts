// Nodes that pick from a layer's input inside the runtime: copying whole tensors out costs as much as inference.
import { create } from '@bufbuild/protobuf';
import { AttributeProto_AttributeType as Kind, NodeProtoSchema, TensorProtoSchema } from 'onnx-buf';
import type { Model } from '../../onnx/model/model.js';
import { typeCode } from '../../onnx/model/tensor.js';
import type { Tap } from './tap.js';

/** The names of the tensors that are added for one layer. */
export interface Probe {
  /** The tap's activations, image after image. */
  readonly picked: string;
  /** For a float layer: the least and the largest of all its activations. */
  readonly extremes: readonly string[];
}

export function withProbes(
  model: Model,
  wanted: readonly { tensor: string; tap: Tap; isFloat: boolean }[],
): { model: Model; probes: Probe[] } {
  const [node, initializer] = [[...model.proto.graph.node], [...model.proto.graph.initializer]];
  const nextName = (): string => `faultmeter probe ${node.length + initializer.length}`;
  const integers = (values: Iterable<number>): string => {
    const [name, int64Data] = [nextName(), Array.from(values, BigInt)];
    const dims = [BigInt(int64Data.length)];
    initializer.push(create(TensorProtoSchema, { name, dataType: typeCode('int64'), dims, int64Data }));
    return name;
  };
  const apply = (opType: string, input: string[], axis?: bigint): string => {
    const name = nextName();
    const attribute = axis === undefined ? [] : [{ name: 'axis', type: Kind.INT, i: axis }];
    node.push(create(NodeProtoSchema, { opType, input, output: [name], attribute }));
    return name;
  };
  const probes = wanted.map(({ tensor, tap, isFloat }) => {
    const byImage = apply('Reshape', [tensor, integers([-1, tap.inputSize])]);
    return {
      picked: apply('Gather', [byImage, integers(tap.sources)], 1n),
      extremes: isFloat ? [apply('ReduceMin', [tensor]), apply('ReduceMax', [tensor])] : [],
    };
  });
  const graph = { ...model.proto.graph, node, initializer };
  return { model: { ...model, proto: { ...model.proto, graph } }, probes };
}
