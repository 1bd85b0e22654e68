import { wordsFor } from '../../workload/workload.js';
import { BLOCK } from '../assembly/layout.js';
import type { Patched } from '../plan/schedule.js';
import { CycleRunner } from './cycles.js';
import { type Block, Feeder, type Ports, type Rows } from './feeder.js';
import type { Address, Machine } from './machine.js';

/** Simulates the fault-free circuit, a block at a time, and reads the results of the present block. */
export class GoldenSimulator {
  readonly width: number;
  readonly signed: boolean;
  /** For a program of one cycle. */
  readonly cycles?: CycleRunner;
  private readonly feeder: Feeder;
  /** For an unrolled one: its operands, and any earlier ones. */
  private readonly operations: readonly Ports[];
  /** The nets of each lane's golden result, extended to whole 32-bit limbs. */
  private readonly results: readonly Address[];
  /** Room for a block of results: a limb after the other, and as doubles. */
  private readonly limbRoom: Address;
  private readonly doubleRoom: Address;

  /** A program of one cycle takes these `faults` along, since it keeps no earlier cycle's planes. */
  constructor(
    private readonly machine: Machine,
    private readonly stimulus: Rows,
    faults: readonly Patched[] = [],
  ) {
    const { views, format, operands, earlier, cycle } = machine.program;
    const results = views.map(([plain]) => plain.reference);
    this.signed = format === 'int';
    this.width = results[0].length;
    this.results = results.map((nets) => this.inLimbs(nets, this.signed));
    this.limbRoom = machine.allocate(4 * BLOCK * wordsFor(this.width));
    this.doubleRoom = machine.allocate(8 * BLOCK);
    this.feeder = new Feeder(machine, stimulus);
    this.cycles = cycle && new CycleRunner(machine, cycle, this.feeder, faults);
    this.operations = (cycle ? [] : earlier ? [operands, earlier] : [operands]).map((nets) =>
      this.feeder.portsOf(nets),
    );
  }

  /** Simulates each block in turn. */
  *blocks(): Generator<Block> {
    const { machine, feeder, cycles } = this;
    const { kernel, macroCount } = machine;
    const { firstSoftware = macroCount, copies = [] } = machine.program;
    for (let first = 0; first < this.stimulus.operations; first += BLOCK) {
      const block = { first, patterns: Math.min(BLOCK, this.stimulus.operations - first) };
      this.operations.forEach((ports, at) => {
        for (const port of ports[0].keys()) feeder.write(ports, port, port, block, at > 0);
      });
      if (cycles) cycles.run(block);
      else kernel.runGolden(0, firstSoftware);
      for (const [from, to] of copies) machine.goldenPlane(to).set(machine.goldenPlane(from));
      feeder.writeExact(block);
      kernel.runGolden(firstSoftware, macroCount);
      yield block;
    }
  }

  /** The first pattern in which a net is 1; negative if there is none. */
  firstWith(net: number, patterns: number): number {
    return this.machine.withScratch(() => {
      this.machine.kernel.readGolden(this.inLimbs([net], false), this.limbRoom);
      return new Int32Array(this.machine.buffer, this.limbRoom, patterns).indexOf(1);
    });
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

  private inLimbs(nets: readonly number[], signed: boolean): Address {
    const extension = signed ? nets[nets.length - 1] : 0;
    return this.machine.store(
      Int32Array.from({ length: 32 * wordsFor(nets.length) }, (_, bit) => nets[bit] ?? extension),
    );
  }
}
