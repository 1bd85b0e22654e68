import { create, type MessageInitShape } from '@bufbuild/protobuf';
import {
  AttributeProto_AttributeType as Kind,
  type NodeProto,
  NodeProtoSchema,
  type TensorProtoSchema,
} from 'onnx-buf';

/** Nodes to be added to a graph. Each call makes one, and returns the name of its output. */
export class NewNodes {
  readonly all: NodeProto[] = [];

  /** `purpose` keeps the names apart from those of other additions. */
  constructor(private readonly purpose: string) {}

  add(opType: string, input: string[], integers: Record<string, number> = {}): string {
    const attribute = Object.entries(integers).map(([name, i]) => ({ name, type: Kind.INT, i: BigInt(i) }));
    return this.push({ opType, input, attribute });
  }

  /** A node, since a function has no initializers. */
  constant(t: MessageInitShape<typeof TensorProtoSchema>): string {
    return this.push({ opType: 'Constant', attribute: [{ name: 'value', type: Kind.TENSOR, t }] });
  }

  private push(fields: MessageInitShape<typeof NodeProtoSchema>): string {
    const output = `faultmeter/${this.purpose}/${this.all.length}`;
    this.all.push({ ...create(NodeProtoSchema, fields), output: [output] });
    return output;
  }
}
