import { setImmediate } from 'node:timers/promises';

/** A computation that yields where it may be interrupted. */
export type Steps<T> = Generator<void, T>;

export function runAtOnce<T>(steps: Steps<T>): T {
  let step = steps.next();
  while (!step.done) step = steps.next();
  return step.value;
}

export async function runAbortably<T>(steps: Steps<T>, signal?: AbortSignal): Promise<T> {
  let step = steps.next();
  for (; !step.done; step = steps.next()) await pause(signal);
  return step.value;
}

/** Gives the event loop a turn, without which no signal arrives. */
export async function pause(signal?: AbortSignal): Promise<void> {
  await setImmediate();
  signal?.throwIfAborted();
}
