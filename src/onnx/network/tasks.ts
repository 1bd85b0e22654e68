// How inferences become tasks.
import { inOrder, keepingBusy } from '../../base/executor/order.js';
import { keepingLast, share, type Shared } from '../../base/executor/shared.js';
import type { Executor, Task } from '../../base/executor/task.js';
import type { Batch, LabelledImages } from '../images/images.js';
import type { Network } from './network.js';

/** Some images in a row, for the tasks that work on them. */
export interface ImageRange {
  /** The positions of the first and of the one after the last, among all images. */
  readonly start: number;
  readonly end: number;
  readonly images: Shared<Batch>;
  readonly labels: Int32Array;
}

/** Each range has about `size` images, in whole batches. */
export async function* rangesOf(
  { batchSize }: Network,
  { batches, labels }: LabelledImages,
  size: number,
): AsyncGenerator<ImageRange> {
  for await (const batch of batches(batchSize * Math.ceil(size / batchSize))) {
    const [start, end] = [batch.first, batch.first + batch.count];
    yield { start, end, images: share(batch), labels: labels.slice(start, end) };
  }
}

/** Runs a task for each item, and yields the items in their order, each with its task's output. */
export function runEach<Item, Input, Output>(
  executor: Executor,
  task: Task<Input, Output>,
  items: AsyncIterable<Item>,
  inputOf: (item: Item) => Input,
): AsyncGenerator<[Item, Output]> {
  return inOrder(items, keepingBusy(executor), async (item) => [
    item,
    await executor.run(task, inputOf(item)),
  ]);
}

/** Sessions are slow to open, so a thread keeps them until its tasks turn to another network. */
export function keepingOpen<Value, Made extends { readonly stages: { release(): Promise<void> } }>(
  open: (value: Value) => Promise<Made>,
): (shared: Shared<Value>) => Promise<Made> {
  return keepingLast(open, (opening) =>
    opening.then(({ stages }) => stages.release()).catch(() => undefined),
  );
}
