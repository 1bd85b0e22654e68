import { InputError, quote } from '../../base/errors.js';
import { withCommas } from '../../base/number-text.js';
import { runAtOnce, type Steps } from '../../base/steps.js';
import { maxPairs } from './limits.js';
import { followsIn, pickRows, sortedOrder } from './order.js';
import { describeSlot, slotsOf, putBigInt } from './ports.js';
import { wordsPerRow, type Workload } from './workload.js';
import type { Signature } from '../numbers/operands.js';
import { hashWords } from '../../base/stats/hash.js';

const FIRST_CAPACITY = 1024;

/** Adds up the counts of a stream of rows in a hash table, so that memory follows the distinct rows. */
export class Tally {
  size = 0;
  private operations = 0;
  private readonly stride: number;
  private readonly limit: number;
  private rows: Uint32Array;
  private counts = new Float64Array(FIRST_CAPACITY);
  private readonly follows: ReturnType<typeof followsIn>;
  /**
   * Row numbers plus 1, or 0 where free. Probed linearly, and at most half full. There is no table as long as
   * the rows ascend, as in every trace that faultmeter writes.
   */
  private slots?: Int32Array;

  constructor(
    private readonly signature: Signature,
    mostPairs = Infinity,
  ) {
    this.stride = wordsPerRow(signature);
    this.follows = followsIn(signature);
    this.limit = Math.min(mostPairs, maxPairs(signature));
    this.rows = new Uint32Array(FIRST_CAPACITY * this.stride);
  }

  /** `row` is laid out as in a workload, and may be reused. A count of 0 adds nothing. */
  add(row: Uint32Array, count: number): void {
    if (count === 0) return;
    this.operations += count;
    if (this.operations > Number.MAX_SAFE_INTEGER) {
      throw new InputError('The counts add up to more than 2^53 - 1. Divide them all by the same factor.');
    }
    if (!this.slots && (this.size === 0 || this.follows(row, this.rows, (this.size - 1) * this.stride)))
      return this.append(row, count);
    const slots = (this.slots ??= this.hashRows());
    const slot = this.slotOf(slots, row, 0);
    if (slots[slot] === 0) {
      this.append(row, count);
      slots[slot] = this.size;
      if (slots.length < 2 * this.counts.length) this.slots = this.hashRows();
    } else this.counts[slots[slot] - 1] += count;
  }

  *toWorkload(): Steps<Workload> {
    const { signature, size, operations, rows, counts, stride } = this;
    const tallied = { signature, size, operations, rows, counts };
    if (this.slots) return pickRows(tallied, yield* sortedOrder(tallied));
    return { ...tallied, rows: rows.slice(0, size * stride), counts: counts.slice(0, size) };
  }

  private hashRows(): Int32Array {
    const { rows, stride } = this;
    const slots = new Int32Array(2 * this.counts.length);
    for (let row = 0; row < this.size; row++) slots[this.slotOf(slots, rows, row * stride)] = row + 1;
    return slots;
  }

  /** The slot that holds the row at `start`, or else the free one where it belongs. */
  private slotOf(slots: Int32Array, words: Uint32Array, start: number): number {
    const { rows, stride } = this;
    const mask = slots.length - 1;
    for (let slot = hashWords(words, start, stride) & mask; ; slot = (slot + 1) & mask) {
      if (slots[slot] === 0) return slot;
      const held = (slots[slot] - 1) * stride;
      let equal = 0;
      while (equal < stride && rows[held + equal] === words[start + equal]) equal++;
      if (equal === stride) return slot;
    }
  }

  private append(row: Uint32Array, count: number): void {
    if (this.size === this.limit) {
      throw new InputError(
        `There are more than ${withCommas(this.limit)} distinct pairs, the most that a workload holds. Use a sample of the rows.`,
      );
    }
    if (this.size === this.counts.length) this.grow();
    for (let word = 0; word < this.stride; word++) this.rows[this.size * this.stride + word] = row[word];
    this.counts[this.size++] = count;
  }

  private grow(): void {
    const { rows, counts } = this;
    this.rows = new Uint32Array(2 * rows.length);
    this.rows.set(rows);
    this.counts = new Float64Array(2 * counts.length);
    this.counts.set(counts);
  }
}

/** A workload from operand values, with repeats merged and pairs sorted. */
export function workloadOf(
  signature: Signature,
  rows: Iterable<{ readonly operands: readonly bigint[]; readonly count: number }>,
): Workload {
  const ports = slotsOf(signature);
  const tally = new Tally(signature);
  const row = new Uint32Array(wordsPerRow(signature));
  for (const { operands, count } of rows) {
    if (operands.length !== ports.length) {
      throw new InputError(`A row has ${operands.length} operands, but the circuit takes ${ports.length}.`);
    }
    if (!Number.isInteger(count) || count < 0) {
      throw new InputError(`The count ${count} is not a whole number of 0 or more.`);
    }
    ports.forEach((port, operand) => {
      const value = operands[operand];
      if (value < port.min || value > port.max) {
        throw new InputError(`${quote(String(value))} does not fit ${describeSlot(port)}.`);
      }
      putBigInt(row, port, value);
    });
    tally.add(row, count);
  }
  return runAtOnce(tally.toWorkload());
}
