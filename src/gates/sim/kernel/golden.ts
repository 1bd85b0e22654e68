import { wordsFor, wordsPerRow } from '../../workload/workload.js';
import { BLOCK } from '../assembly/layout.js';
import type { Address, Machine } from './machine.js';
import type { Stimulus } from './stimulus.js';

/** A lane's fault-free results in one block, until the next call of `values`. */
export interface GoldenValues {
  exact(pattern: number): bigint;
  /** By pattern. */
  readonly rounded: Float64Array;
}

/** Runs the fault-free circuit, a block at a time. */
export class GoldenRun {
  readonly width: number;
  readonly signed: boolean;
  /** The nets of each lane's golden result, extended to whole 32-bit limbs. */
  readonly results: readonly Address[];
  private readonly limbs: Address;
  private readonly rounded: Address;
  private readonly rows: Address;
  /** For each word of a row and each lane: where it lies in the lane's first row, and the nets that it drives. */
  private readonly words: readonly { offset: number; nets: Address; count: number }[];

  constructor(
    private readonly machine: Machine,
    private readonly stimulus: Stimulus,
  ) {
    const results = machine.program.views.map(([plain]) => plain.reference);
    this.signed = machine.program.signedResult ?? stimulus.format.signed;
    this.width = results[0].length;
    const length = 32 * wordsFor(this.width);
    this.results = results.map((nets) => {
      const extension = this.signed ? nets[this.width - 1] : 0;
      return machine.store(Int32Array.from({ length }, (_, bit) => nets[bit] ?? extension));
    });
    this.limbs = machine.allocate(4 * BLOCK * wordsFor(this.width));
    this.rounded = machine.allocate(8 * BLOCK);
    this.rows = machine.store(stimulus.rows);
    this.words = machine.program.operands.flatMap((operands, lane) =>
      operands
        .flatMap((nets) =>
          Array.from({ length: wordsFor(nets.length) }, (_, word) => nets.slice(32 * word, 32 * word + 32)),
        )
        .map((nets, word) => ({
          offset: 4 * (lane * wordsPerRow(stimulus.format) + word),
          nets: machine.store(Int32Array.from(nets)),
          count: nets.length,
        })),
    );
  }

  /** Simulates each block in turn, and yields its first operation and its number of patterns. */
  *blocks(): Generator<{ first: number; patterns: number }> {
    const { kernel } = this.machine;
    const stride = 4 * wordsPerRow(this.stimulus.format);
    for (let first = 0; first < this.stimulus.operations; first += BLOCK) {
      const patterns = Math.min(BLOCK, this.stimulus.operations - first);
      for (const { offset, nets, count } of this.words)
        kernel.writeGolden(this.rows + first * stride + offset, stride, patterns, nets, count);
      kernel.runGolden();
      yield { first, patterns };
    }
  }

  values(lane: number): GoldenValues {
    const { kernel, buffer } = this.machine;
    const last = wordsFor(this.width) - 1;
    for (let limb = 0; limb <= last; limb++) {
      kernel.readGolden(this.results[lane] + 4 * 32 * limb, this.limbs + 4 * BLOCK * limb);
    }
    kernel.roundLimbs(this.limbs, last + 1, this.signed, this.rounded);
    const limbs = new Uint32Array(buffer, this.limbs, (last + 1) * BLOCK);
    const top = new (this.signed ? Int32Array : Uint32Array)(buffer, this.limbs + 4 * BLOCK * last, BLOCK);
    return {
      exact(pattern) {
        let value = BigInt(top[pattern]);
        for (let limb = last - 1; limb >= 0; limb--)
          value = (value << 32n) + BigInt(limbs[limb * BLOCK + pattern]);
        return value;
      },
      rounded: new Float64Array(buffer, this.rounded, BLOCK),
    };
  }
}
