import type { Executor } from './task.js';

/** A window with tasks to spare for each thread, so that none waits while results are merged. */
export const keepingBusy =
  (executor: Executor, tasksEach = 2) =>
  (): number =>
    tasksEach * executor.capacity;

/**
 * Works on up to `window` items at once and yields the results in the items' order, so memory stays bounded.
 * As a function, the window can follow an executor that workers join.
 */
export async function* inOrder<Item, Result>(
  items: Iterable<Item> | AsyncIterable<Item>,
  window: number | ((latest: Item) => number),
  work: (item: Item) => Promise<Result>,
): AsyncGenerator<Result> {
  const running: Promise<Result>[] = [];
  for await (const item of items) {
    const result = work(item);
    // A failure is reported in its turn; if an earlier one ends the loop, it is not reported at all.
    result.catch(() => undefined);
    running.push(result);
    while (running.length >= (typeof window === 'number' ? window : window(item)))
      yield await (running.shift() as Promise<Result>);
  }
  for (const result of running) yield await result;
}
