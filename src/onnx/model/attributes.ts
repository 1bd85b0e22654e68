import type { NodeProto } from 'onnx-buf';

interface Attributes {
  integer(name: string, otherwise: number): number;
  real(name: string, otherwise: number): number;
  integers(name: string): number[] | undefined;
  text(name: string): string | undefined;
}

export function attributesOf(node: NodeProto): Attributes {
  const all = new Map(node.attribute.map((attribute) => [attribute.name, attribute]));
  return {
    integer: (name, otherwise) => Number(all.get(name)?.i ?? otherwise),
    real: (name, otherwise) => all.get(name)?.f ?? otherwise,
    integers: (name) => all.get(name)?.ints.map(Number),
    text: (name) => all.get(name) && new TextDecoder().decode(all.get(name)?.s),
  };
}
