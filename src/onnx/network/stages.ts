// The network, cut so that each stage computes one tensor: a layer's input, its output, or the scores.
// A stage reads only such tensors, and works out again whatever else it needs, such as a residual sum or a shape.
import type { SizedLayer } from '../layers/geometry.js';
import type { Network } from './network.js';
import { downstreamOf } from '../model/graph.js';
import { openSession, type Session } from '../model/runtime.js';

export interface Stage<Layer extends SizedLayer = SizedLayer> {
  readonly output: string;
  readonly session: Session;
  /** If the output is a layer's. */
  readonly layer?: Layer;
}

export async function stagesAround<Layer extends SizedLayer>(
  { model, ends }: Network,
  layers: readonly Layer[],
): Promise<Stage<Layer>[]> {
  const types = new Map<string, string>([[ends.input, ends.format.type]]);
  const stages: Stage<Layer>[] = [];
  const add = async (output: string, type: string, layer?: Layer): Promise<void> => {
    if (types.has(output)) return;
    const session = await openSession(model, { inputs: Object.fromEntries(types), outputs: [output] });
    stages.push({ output, session, layer });
    types.set(output, type);
  };
  // A file need not list its nodes in order. More depends on a layer than on any that follows it.
  const reach = new Map(layers.map((layer) => [layer, downstreamOf(model.proto.graph, [layer.output]).size]));
  for (const layer of layers.toSorted((x, y) => Number(reach.get(y)) - Number(reach.get(x)))) {
    await add(layer.input, layer.quantization?.input.type ?? 'float32');
    await add(layer.output, outputTypeOf(layer), layer);
  }
  await add(ends.output, 'float32');
  return stages;
}

export function outputTypeOf({ quantization }: SizedLayer): 'float32' | 'int32' | 'int8' | 'uint8' {
  const output = quantization?.output ?? 'float';
  return typeof output === 'object' ? output.type : output === 'float' ? 'float32' : output;
}

export async function closeStages(stages: readonly Stage[]): Promise<void> {
  for (const { session } of stages) await session.release();
}
