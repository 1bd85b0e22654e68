import { pairOrder } from '../../circuit/pairing.js';
import { pickRows } from '../../workload/order.js';
import { type Workload, wordsPerRow } from '../../workload/workload.js';
import type { Signature } from '../../numbers/operands.js';

/** A range of operations. Operation j gives lane l row j + l, so each further lane adds a row at the end. */
export interface Stimulus {
  readonly signature: Signature;
  readonly operations: number;
  readonly rows: Uint32Array;
  readonly counts: Float64Array;
  /** Each row's position in the workload. */
  readonly pairs: Uint32Array;
}

/** Fixed, because rounding depends on where sums are cut, and must not depend on the number of threads. */
const OPERATIONS_PER_STIMULUS = 65536;

export function stimulusCount(workload: Workload): number {
  return Math.ceil(workload.size / OPERATIONS_PER_STIMULUS);
}

export function* stimuliOf(workload: Workload, lanes: number): Generator<Stimulus> {
  const { signature, size } = workload;
  const order = pairOrder(workload, lanes);
  const words = wordsPerRow(signature);
  for (let first = 0; first < size; first += OPERATIONS_PER_STIMULUS) {
    const operations = Math.min(OPERATIONS_PER_STIMULUS, size - first);
    const end = first + operations;
    if (lanes === 1) {
      const [rows, counts] = [
        workload.rows.slice(first * words, end * words),
        workload.counts.slice(first, end),
      ];
      yield { signature, operations, rows, counts, pairs: order.slice(first, end) };
      continue;
    }
    const pairs = new Uint32Array(operations + lanes - 1).map((_, row) => order[(first + row) % size]);
    const { rows, counts } = pickRows(workload, pairs);
    yield { signature, operations, rows, counts, pairs };
  }
}
