import { type Workload, wordsPerRow } from '../workload/workload.js';
import { mix } from '../../base/stats/hash.js';

/**
 * The order in which a workload's pairs meet the lanes: operation j gives lane l the pair
 * `order[(j + l) % N]`. Sorted neighbours are nearly equal, so with several lanes a hash shuffles them.
 */
export function pairOrder(workload: Workload, lanes: number): Uint32Array {
  const order = new Uint32Array(workload.size);
  for (let pair = 0; pair < order.length; pair++) order[pair] = pair;
  if (lanes === 1) return order;
  const words = wordsPerRow(workload.signature);
  const keys = BigUint64Array.from(order, (pair) => {
    const hash = workload.rows.subarray(pair * words, (pair + 1) * words).reduce(hashOn, 0);
    return (BigInt(hash) << 32n) | BigInt(pair);
  });
  keys.sort().forEach((key, at) => (order[at] = Number(BigInt.asUintN(32, key))));
  return order;
}

/** Results depend on this function: it must never change. */
function hashOn(hash: number, word: number): number {
  return mix((hash + word + 0x9e3779b9) | 0) >>> 0;
}
