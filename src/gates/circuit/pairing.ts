import { type Workload, wordsPerRow } from '../workload/workload.js';
import { orderOfKeys } from '../workload/order.js';
import { mix } from '../../base/stats/hash.js';
import type { Circuit } from './circuit.js';

/** How rows come together in one simulation: side by side in lanes, or one after the other. */
export interface Pairing {
  readonly lanes: number;
  readonly hasEarlier: boolean;
}

export function pairingOf({ lanes, clocking }: Pick<Circuit, 'lanes' | 'clocking'>): Pairing {
  return { lanes: lanes.length, hasEarlier: clocking?.carriesState === true };
}

/** Sorted neighbours are nearly equal, so a hash shuffles the rows wherever they meet. */
export const isShuffled = ({ lanes, hasEarlier }: Pairing): boolean => lanes > 1 || hasEarlier;

/** The row that a lane gets in an operation. Its earlier operation is the one before, and the first's is the last. */
export const rowOfLane = (order: Uint32Array, operation: number, lane: number): number =>
  order[(operation + lane + order.length) % order.length];

/** The workload's rows in the order of the operations. */
export function pairOrder(workload: Workload, pairing: Pairing): Uint32Array {
  const { signature, size, rows } = workload;
  if (!isShuffled(pairing)) return new Uint32Array(size).map((_, row) => row);
  const words = wordsPerRow(signature);
  const hashes = new Uint32Array(size);
  for (let row = 0; row < size; row++)
    for (let word = 0; word < words; word++) hashes[row] = hashOn(hashes[row], rows[row * words + word]);
  return orderOfKeys(hashes);
}

/** Results depend on this function: it must never change. */
function hashOn(hash: number, word: number): number {
  return mix((hash + word + 0x9e3779b9) | 0) >>> 0;
}
