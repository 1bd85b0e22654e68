import type { Batch } from './images.js';

/** Up to `size` of a batch's images, from its `start`-th on. A copy, so that a task carries no more than these. */
export function partOf({ first, count, data }: Batch, start: number, size: number): Batch {
  const [pixels, end] = [data.length / count, Math.min(count, start + size)];
  return { first: first + start, count: end - start, data: data.slice(start * pixels, end * pixels) };
}

export function* partsOf(batch: Batch, size: number): Generator<Batch> {
  for (let start = 0; start < batch.count; start += size) yield partOf(batch, start, size);
}
