import { getHeapStatistics } from 'node:v8';
import { InputError } from './errors.js';

const HEAP_LIMIT = getHeapStatistics().heap_size_limit;

/** Node's heap depends on the machine, and running out of it ends the process with no message of ours. */
export function checkHeap(bytes: number, subject: string): void {
  if (bytes <= HEAP_LIMIT) return;
  throw new InputError(
    `${subject} needs more than the ${Math.floor(HEAP_LIMIT / 2 ** 20)} MiB of heap that Node has here. ` +
      `Set NODE_OPTIONS=--max-old-space-size=${2 * Math.ceil(bytes / 2 ** 20)}.`,
  );
}
