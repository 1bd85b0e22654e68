import { type Arithmetic, exactResult } from '../../circuit/arithmetic.js';
import { isShuffled, type Pairing, pairOrder, rowOfLane } from '../../circuit/pairing.js';
import { pickRows } from '../../workload/order.js';
import { putBigInt, slotsOf } from '../../workload/ports.js';
import { operandsAt, type Workload, wordsPerRow } from '../../workload/workload.js';
import type { Signature } from '../../numbers/operands.js';

/** A range of operations. Operation j gives lane l row j + l, so each further lane adds a row at the end. */
export interface Stimulus {
  readonly signature: Signature;
  readonly operations: number;
  readonly rows: Uint32Array;
  /** The row before those, for the first one's earlier operation. */
  readonly before?: Uint32Array;
  /** Each row's exact result, in whole words, if the program needs it. */
  readonly exact?: Uint32Array;
  readonly counts: Float64Array;
  /** Each row's position in the workload. */
  readonly pairs: Uint32Array;
}

/** Fixed, because rounding depends on where sums are cut, and must not depend on the number of threads. */
const MOST = { operations: 2 ** 16, words: 2 ** 25 };

function operationsPerStimulus({ signature }: Workload): number {
  return Math.min(MOST.operations, 2 ** Math.floor(Math.log2(MOST.words / wordsPerRow(signature))));
}

export function stimulusCount(workload: Workload): number {
  return Math.ceil(workload.size / operationsPerStimulus(workload));
}

export function* stimuliOf(
  workload: Workload,
  pairing: Pairing,
  arithmetic?: Arithmetic,
): Generator<Stimulus> {
  const { signature, size } = workload;
  const order = pairOrder(workload, pairing);
  const [words, most] = [wordsPerRow(signature), operationsPerStimulus(workload)];
  for (let first = 0; first < size; first += most) {
    const operations = Math.min(most, size - first);
    const end = first + operations;
    const pairs = isShuffled(pairing)
      ? new Uint32Array(operations + pairing.lanes - 1).map((_, row) => rowOfLane(order, first, row))
      : order.slice(first, end);
    const { rows, counts } = isShuffled(pairing)
      ? pickRows(workload, pairs)
      : { rows: workload.rows.slice(first * words, end * words), counts: workload.counts.slice(first, end) };
    const before = pairing.hasEarlier
      ? pickRows(workload, Uint32Array.of(rowOfLane(order, first - 1, 0))).rows
      : undefined;
    const exact = arithmetic && exactWords(workload, pairs, arithmetic);
    yield { signature, operations, rows, before, exact, counts, pairs };
  }
}

function exactWords(workload: Workload, pairs: Uint32Array, arithmetic: Arithmetic): Uint32Array {
  const [slot] = slotsOf([{ name: 'result', ...arithmetic.result }]);
  const words = new Uint32Array(pairs.length * slot.words);
  pairs.forEach((pair, row) =>
    putBigInt(
      words,
      { ...slot, offset: row * slot.words },
      exactResult(arithmetic, operandsAt(workload, pair)),
    ),
  );
  return words;
}
