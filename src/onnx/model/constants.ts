import { InputError, quote } from '../../base/errors.js';
import { sizeOf } from './shape.js';
import { downstreamOf, producersOf, upstreamOf } from './graph.js';
import type { Model } from './model.js';
import { openSession, withSession } from './runtime.js';
import { type Tensor, tensorOf, typeName } from './tensor.js';

/** The tensors that are the same for every image. */
export interface Constants {
  has(name: string): boolean;
  /** Those that nodes compute, as by a Reshape of the weights, need the runtime. */
  get(name: string): Promise<Tensor>;
  /** The type of the largest tensor in the file that it is made from. */
  storedType(name: string): string | undefined;
}

export function constantsOf(model: Model): Constants {
  const { graph } = model.proto;
  const stored = new Map(graph.initializer.map((tensor) => [tensor.name, tensor]));
  for (const [name, { opType, attribute }] of producersOf(graph)) {
    if (opType === 'Constant' && attribute[0]?.t) stored.set(name, attribute[0].t);
  }
  const inputs = graph.input.map(({ name }) => name).filter((name) => !stored.has(name));
  const varying = downstreamOf(graph, inputs);
  return {
    has: (name) => !varying.has(name),
    storedType(name) {
      const [largest] = [...upstreamOf(graph, [name])]
        .flatMap((source) => stored.get(source) ?? [])
        .sort((x, y) => sizeOf(y.dims.map(Number)) - sizeOf(x.dims.map(Number)));
      return largest && typeName(largest.dataType);
    },
    async get(name) {
      const proto = stored.get(name);
      const tensor = proto ? tensorOf(proto) : await computed(model, name);
      if (tensor) return tensor;
      throw new InputError(`${model.name} is damaged: the data of ${quote(name)} does not fit its shape.`);
    },
  };
}

function computed(model: Model, name: string): Promise<Tensor> {
  return withSession(
    openSession(model, { inputs: {}, outputs: [name] }),
    async ({ run }) => (await run({}))[name],
  );
}
