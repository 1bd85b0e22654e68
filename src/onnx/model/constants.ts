import { InputError, quote } from '../../base/errors.js';
import { sizeOf } from './shape.js';
import { downstreamOf, producersOf } from './graph.js';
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
  const producers = producersOf(graph);
  for (const [name, { opType, attribute }] of producers) {
    if (opType === 'Constant' && attribute[0]?.t) stored.set(name, attribute[0].t);
  }
  const inputs = graph.input.map(({ name }) => name).filter((name) => !stored.has(name));
  const varying = downstreamOf(graph, inputs);
  return {
    has: (name) => !varying.has(name),
    storedType(name) {
      // A set's loop also visits what is added during it.
      const sources = new Set([name]);
      for (const source of sources)
        for (const input of producers.get(source)?.input ?? []) sources.add(input);
      const [largest] = [...sources]
        .flatMap((source) => stored.get(source) ?? [])
        .sort((x, y) => sizeOf(y.dims.map(Number)) - sizeOf(x.dims.map(Number)));
      return largest && typeName(largest.dataType);
    },
    async get(name) {
      const proto = stored.get(name);
      const tensor = proto
        ? tensorOf(proto)
        : (await withSession(openSession(model, { inputs: {}, outputs: [name] }), ({ run }) => run({})))[
            name
          ];
      if (tensor) return tensor;
      throw new InputError(`${model.name} is damaged: the data of ${quote(name)} does not fit its shape.`);
    },
  };
}
