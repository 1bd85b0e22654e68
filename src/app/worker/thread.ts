// What each thread of a pool runs.
import { move, workerData } from 'piscina';
import { InputError } from '../../base/errors.js';
import { type NativeLock, joinLock } from '../../base/executor/native.js';
import type { Task } from '../../base/executor/task.js';
import { findTask } from './tasks.js';

joinLock(workerData as NativeLock);

export default async function runTask({ kind, input }: { kind: string; input: never }): Promise<unknown> {
  try {
    const output = await ((await findTask(kind)) as Task).run(input);
    return output instanceof ArrayBuffer ? move(output) : output;
  } catch (error) {
    // An error loses its class on the way to another thread, but not its cause.
    throw error instanceof InputError ? new Error(error.message, { cause: InputError.name }) : error;
  }
}
