// A thread that is ended in the middle of a call into a native library takes the whole process down.
// So threads mark such calls, and a pool that closes waits for those under way and allows no new ones.
import { setTimeout } from 'node:timers/promises';

/** Shared by a pool and its threads. */
export type NativeLock = Int32Array;

const [IS_CLOSED, CALLS] = [0, 1];
/** A thread that died in a call never says that it has left. */
const PATIENCE_MS = 30_000;

export const newLock = (): NativeLock => new Int32Array(new SharedArrayBuffer(8));

let own = newLock();

export function joinLock(lock: NativeLock): void {
  own = lock;
}

export async function nativeCall<Result>(call: () => Promise<Result>): Promise<Result> {
  Atomics.add(own, CALLS, 1);
  try {
    if (Atomics.load(own, IS_CLOSED)) throw new Error('The threads have stopped.');
    return await call();
  } finally {
    Atomics.sub(own, CALLS, 1);
  }
}

/** Resolves when the threads may be ended. */
export async function closeLock(lock: NativeLock): Promise<void> {
  Atomics.store(lock, IS_CLOSED, 1);
  const end = performance.now() + PATIENCE_MS;
  while (Atomics.load(lock, CALLS) > 0 && performance.now() < end) await setTimeout(1);
}
