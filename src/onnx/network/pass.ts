// One batch of images on its way through the stages. Beside the exact tensors, a faulty pass needs the
// runtime only for the images that differ from them.
import { bytesOf } from '../model/bits.js';
import type { Batch } from '../images/images.js';
import { feed, type Network } from './network.js';
import type { Tensors } from '../model/runtime.js';
import type { Tensor } from '../model/tensor.js';
import type { Stage } from './stages.js';

/** A batch's tensors without a fault. */
export interface ExactPass {
  /** The position of the first among all images. */
  readonly first: number;
  readonly count: number;
  /** How many images the tensors hold: more than `count` if a fixed batch was filled up. */
  readonly slots: number;
  readonly isFixed: boolean;
  readonly tensors: Tensors;
}

/** A stage's output with the fault in it, as a copy; or `output` itself if the fault changes nothing there. */
export type Alter<Kind> = (stage: Kind, output: Tensor['data'], tensors: Tensors) => Tensor['data'];

export async function exactPass(
  network: Network,
  stages: readonly Stage[],
  batch: Batch,
): Promise<ExactPass> {
  const tensors = { ...feed(network, batch) };
  for (const { session } of stages) Object.assign(tensors, await session.run(tensors));
  const fixed = network.ends.batch;
  return {
    first: batch.first,
    count: batch.count,
    slots: fixed ?? batch.count,
    isFixed: fixed !== null,
    tensors,
  };
}

export async function alteredPass<Kind extends Stage>(
  stages: readonly Kind[],
  exact: ExactPass,
  alter: Alter<Kind>,
): Promise<Tensors> {
  const tensors = { ...exact.tensors };
  const changed = new Map<string, readonly number[]>();
  for (const stage of stages) {
    const { output, session } = stage;
    const stale = [...new Set(session.inputs.flatMap((input) => changed.get(input) ?? []))];
    let { data } = exact.tensors[output];
    if (stale.length > 0) data = await rerun(stage, tensors, stale, exact);
    data = alter(stage, data, tensors);
    if (data === exact.tensors[output].data) continue;
    tensors[output] = { ...tensors[output], data };
    changed.set(output, differing(data, exact.tensors[output].data, exact));
  }
  return tensors;
}

/** The stage's exact output, with that of the stale images worked out anew. */
async function rerun(
  { session, output }: Stage,
  tensors: Tensors,
  stale: readonly number[],
  { slots, isFixed, tensors: exact }: ExactPass,
): Promise<Tensor['data']> {
  if (isFixed || stale.length === slots) return (await session.run(tensors))[output].data;
  const picked = session.inputs.map((name) => [name, pick(tensors[name], stale, slots)]);
  const fresh = (await session.run(Object.fromEntries(picked)))[output].data;
  const data = exact[output].data.slice();
  const size = data.length / slots;
  stale.forEach((image, at) => data.set(fresh.subarray(at * size, (at + 1) * size), image * size));
  return data;
}

function pick(
  { type, dims: [first, ...rest], data }: Tensor,
  images: readonly number[],
  slots: number,
): Tensor {
  const size = data.length / slots;
  const picked = data.slice(0, images.length * size);
  images.forEach((image, at) => picked.set(data.subarray(image * size, (image + 1) * size), at * size));
  return { type, dims: [(first / slots) * images.length, ...rest], data: picked };
}

function differing(data: Tensor['data'], exact: Tensor['data'], { count, slots }: ExactPass): number[] {
  const [x, y] = [data, exact].map(bytesOf);
  const size = x.length / slots;
  const found: number[] = [];
  for (let image = 0, at = 0; image < count; image++, at += size)
    if (x.compare(y, at, at + size, at, at + size) !== 0) found.push(image);
  return found;
}
