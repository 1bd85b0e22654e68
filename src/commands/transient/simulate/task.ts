import { keepingLast, open, type Shared } from '../../../base/executor/shared.js';
import type { Task } from '../../../base/executor/task.js';
import { BLOCK, PLANE } from '../../../gates/sim/assembly/layout.js';
import { type Address, type Kernel, Machine } from '../../../gates/sim/kernel/machine.js';
import { sumOf } from '../../../base/sum.js';
import type { Patterns } from '../patterns.js';
import type { StrikeProgram } from './program.js';

/** Some strikes on some vectors. */
export interface StrikesTask {
  readonly program: Shared<StrikeProgram>;
  readonly patterns: Shared<Patterns>;
  /** The position of the first strike, and the cone of each. */
  readonly first: number;
  readonly cones: Shared<readonly Int32Array[]>;
}

/** Sums of the vectors' weights. */
export interface WrongWeights {
  /** Strike after strike: where each output of its cone is wrong, then where any is. */
  readonly sums: Float64Array;
  /** Two outputs for each entry of `joint`. */
  readonly pairs: Int32Array;
  /** Where both are wrong, over all these strikes; never 0. */
  readonly joint: Float64Array;
}

/** The exports of `sim/assembly/wrong.ts`. */
interface WeighingKernel extends Kernel {
  /** Takes a block's weights. `room` is zeroed memory of `TABLE_BYTES`. */
  setWeights(weights: Address, patterns: number, room: Address): void;
  /**
   * Adds what the present flip does to `sums`, and to the lower triangle `joint`. The cone has two words for each output:
   * its net, and its rank among the paired outputs or -1. `planes` and `ranks` are room for those.
   */
  addWrong(cone: Address, size: number, sums: Address, joint: Address, planes: Address, ranks: Address): void;
}

const TABLE_BYTES = PLANE * 256 * 8;

const loaded = keepingLast((strikes: StrikeProgram) => ({
  ...strikes,
  machine: new Machine(strikes.program),
}));

export const STRIKES: Task<StrikesTask, WrongWeights> = { kind: 'strikes', run: simulateStrikes };

function simulateStrikes(task: StrikesTask): WrongWeights {
  const { machine, macros, paired, program } = loaded(task.program);
  const kernel = machine.kernel as WeighingKernel;
  const [[inputNets, outputNets]] = program.operands;
  const [{ planes, weights }, cones] = [open(task.patterns), open(task.cones)];
  const rankOf = new Int32Array(outputNets.length).fill(-1);
  paired.forEach((output, rank) => (rankOf[output] = rank));

  return machine.withScratch(() => {
    const tables = cones.map((cone) => {
      const table = new Int32Array(2 * cone.length);
      cone.forEach((output, at) => table.set([outputNets[output], rankOf[output]], 2 * at));
      return machine.store(table);
    });
    const sumCount = sumOf(cones, (cone) => cone.length + 1);
    const pairCount = (paired.length * (paired.length - 1)) / 2;
    const [sums, joint, blockWeights] = [sumCount, pairCount, BLOCK].map((count) =>
      machine.allocate(8 * count),
    );
    const [wrongPlanes, ranks] = [PLANE, 4].map((bytes) => machine.allocate(bytes * (paired.length + 1)));
    const room = machine.allocate(TABLE_BYTES);

    const memory = new Uint8Array(machine.buffer);
    for (let block = 0; block * BLOCK < weights.length; block++) {
      inputNets.forEach((net, input) =>
        memory.set(planes[input].subarray(block * PLANE, (block + 1) * PLANE), machine.goldenPlane(net)),
      );
      const ofBlock = weights.subarray(block * BLOCK, (block + 1) * BLOCK);
      new Float64Array(machine.buffer, blockWeights, BLOCK).set(ofBlock);
      kernel.setWeights(blockWeights, ofBlock.length, room);
      kernel.runGolden();
      for (let at = 0, sum = sums; at < cones.length; sum += 8 * (cones[at++].length + 1)) {
        const macro = macros[task.first + at];
        if (macro < 0) continue;
        kernel.flip(macro, 1);
        kernel.addWrong(tables[at], cones[at].length, sum, joint, wrongPlanes, ranks);
        kernel.restore();
      }
    }
    return {
      sums: new Float64Array(machine.buffer, sums, sumCount).slice(),
      ...sparse(new Float64Array(machine.buffer, joint, pairCount), paired),
    };
  });
}

function sparse(triangle: Float64Array, paired: readonly number[]): Omit<WrongWeights, 'sums'> {
  const pairs: number[] = [];
  for (let second = 1, at = 0; second < paired.length; second++) {
    for (let first = 0; first < second; first++)
      if (triangle[at++] > 0) pairs.push(paired[first], paired[second]);
  }
  return { pairs: Int32Array.from(pairs), joint: triangle.filter((weight) => weight > 0) };
}
