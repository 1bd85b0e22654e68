import { wordsFor, wordsPerRow } from '../../workload/workload.js';
import { BLOCK } from '../assembly/layout.js';
import type { Address, Machine } from './machine.js';
import type { Stimulus } from './stimulus.js';
import { isSigned } from '../../numbers/formats.js';

/** Simulates the fault-free circuit, a block at a time, and reads the results of the present block. */
export class GoldenSimulator {
  readonly width: number;
  readonly signed: boolean;
  /** The nets of each lane's golden result, extended to whole 32-bit limbs. */
  private readonly results: readonly Address[];
  /** Room for a block of results: a limb after the other, and as doubles. */
  private readonly limbRoom: Address;
  private readonly doubleRoom: Address;
  private readonly rows: Address;
  /** For each word of a row and each lane: where it lies in the lane's first row, and the nets that it drives. */
  private readonly words: readonly { offset: number; nets: Address; count: number }[];

  constructor(
    private readonly machine: Machine,
    private readonly stimulus: Pick<Stimulus, 'signature' | 'operations' | 'rows'>,
  ) {
    const results = machine.program.views.map(([plain]) => plain.reference);
    this.signed = machine.program.signedResult ?? stimulus.signature.some(isSigned);
    this.width = results[0].length;
    const length = 32 * wordsFor(this.width);
    this.results = results.map((nets) => {
      const extension = this.signed ? nets[this.width - 1] : 0;
      return machine.store(Int32Array.from({ length }, (_, bit) => nets[bit] ?? extension));
    });
    this.limbRoom = machine.allocate(4 * BLOCK * wordsFor(this.width));
    this.doubleRoom = machine.allocate(8 * BLOCK);
    this.rows = machine.store(stimulus.rows);
    this.words = machine.program.operands.flatMap((operands, lane) =>
      operands
        .flatMap((nets) =>
          Array.from({ length: wordsFor(nets.length) }, (_, word) => nets.slice(32 * word, 32 * word + 32)),
        )
        .map((nets, word) => ({
          offset: 4 * (lane * wordsPerRow(stimulus.signature) + word),
          nets: machine.store(Int32Array.from(nets)),
          count: nets.length,
        })),
    );
  }

  /** Simulates each block in turn, and yields its first operation and its number of patterns. */
  *blocks(): Generator<{ first: number; patterns: number }> {
    const { kernel } = this.machine;
    const stride = 4 * wordsPerRow(this.stimulus.signature);
    for (let first = 0; first < this.stimulus.operations; first += BLOCK) {
      const patterns = Math.min(BLOCK, this.stimulus.operations - first);
      for (const { offset, nets, count } of this.words)
        kernel.writeGolden(this.rows + first * stride + offset, stride, patterns, nets, count);
      kernel.runGolden();
      yield { first, patterns };
    }
  }

  /** A lane's results in limbs of 32 bits, lowest first. The arrays hold until the next call. */
  limbs(lane: number, patterns: number): Int32Array[] {
    const { kernel, buffer } = this.machine;
    return Array.from({ length: wordsFor(this.width) }, (_, limb) => {
      const room = this.limbRoom + 4 * BLOCK * limb;
      kernel.readGolden(this.results[lane] + 4 * 32 * limb, room);
      return new Int32Array(buffer, room, patterns);
    });
  }

  /** Likewise as doubles, for the whole block. */
  rounded(lane: number): Float64Array {
    const { kernel, buffer } = this.machine;
    kernel.roundLimbs(this.limbRoom, this.limbs(lane, BLOCK).length, this.signed, this.doubleRoom);
    return new Float64Array(buffer, this.doubleRoom, BLOCK);
  }

  exact(lane: number, patterns: number): bigint[] {
    const [top, ...lower] = this.limbs(lane, patterns).reverse();
    const results: bigint[] = [];
    for (let pattern = 0; pattern < patterns; pattern++) {
      let result = BigInt(this.signed ? top[pattern] : top[pattern] >>> 0);
      for (const limb of lower) result = (result << 32n) + BigInt(limb[pattern] >>> 0);
      results.push(result);
    }
    return results;
  }
}
