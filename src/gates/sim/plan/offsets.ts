// A flip of outputs that have weights adds a known number to the result: an offset.
import { abs } from '../../metrics/sums.js';
import { MAX_OFFSETS } from '../assembly/layout.js';
import type { Weights } from './shape.js';

/** What a run of macros shares. Each offset has a slot in these lists. */
export interface Offsets {
  readonly values: readonly bigint[];
  /** Those with the errors of each. */
  readonly buffers: readonly number[];
  /** The slots whose errors are not yet in their buffers. */
  readonly simulated: readonly number[];
}

export interface OffsetUse {
  /** If the macro starts a run. */
  readonly offsets?: Offsets;
  /** By 4 * flip + the golden value of the outputs: the slot of the offset, or `MAX_OFFSETS` if it is 0. */
  readonly slots: Uint8Array;
}

export interface Buffers {
  take(): number;
  release(buffer: number): void;
}

/** The flips have at most `MAX_OFFSETS` if one weight is 0, ±1 or ±2 times the other, as in half and full adders. */
export function hasFewOffsets(weights: Weights): boolean {
  const [x, y] = weights.map(abs);
  return x === 0n || y === 0n || x === y || x === 2n * y || y === 2n * x;
}

/** Neighbours in this order have the most offsets in common. */
export function rankOf([first, second]: Weights): number {
  return Math.hypot(Number(first), Number(second));
}

/** Deals with the weights of one macro after the other. */
export class OffsetRuns {
  private latest: Offsets = { values: [], buffers: [], simulated: [] };
  private known: [Weights, OffsetUse][] = [];

  constructor(
    private readonly buffers: Buffers,
    private readonly width: number,
  ) {}

  next(weights: Weights): OffsetUse {
    const known = this.known.find(([other]) => other[0] === weights[0] && other[1] === weights[1]);
    if (known) return known[1];
    const all = offsetsOf(weights, this.width);
    const values = [...new Set(all)].filter((value) => value !== 0n);
    const continues = this.known.length > 0 && values.every((value) => this.latest.values.includes(value));
    const offsets = continues ? undefined : this.startRun(values);
    const slots = Uint8Array.from(all, (value) => (value ? this.latest.values.indexOf(value) : MAX_OFFSETS));
    this.known.push([weights, { slots }]);
    return { offsets, slots };
  }

  private startRun(values: readonly bigint[]): Offsets {
    const before = this.latest;
    before.values.forEach(
      (value, slot) => values.includes(value) || this.buffers.release(before.buffers[slot]),
    );
    const kept = values.map((value): number | undefined => before.buffers[before.values.indexOf(value)]);
    this.known = [];
    return (this.latest = {
      values,
      buffers: kept.map((buffer) => buffer ?? this.buffers.take()),
      simulated: [...kept.keys()].filter((slot) => kept[slot] === undefined),
    });
  }
}

/** By 4 * flip + the golden value of the outputs. */
function offsetsOf([first, second]: Weights, width: number): bigint[] {
  return Array.from({ length: 16 }, (_, at) => {
    const added = (bit: number, weight: bigint): bigint =>
      (at >> 2) & bit ? (at & bit ? -weight : weight) : 0n;
    return BigInt.asIntN(width, added(1, first) + added(2, second));
  });
}
