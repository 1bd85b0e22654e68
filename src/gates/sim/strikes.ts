// Inverts one node of a graph at a time, and counts the patterns in which outputs are then wrong: each, any, and two at once.
import type { Graph } from '../graph/graph.js';
import { BLOCK, COUNT_TABLE_BYTES, PLANE } from './assembly/layout.js';
import type { Machine } from './kernel/machine.js';
import { assemble, type Program } from './plan/program.js';
import { shapesOf } from './plan/shape.js';
import { sumOf } from '../../base/lists.js';

/** The bytes that one input takes for so many patterns, at a bit for each. */
export const planeBytesFor = (patterns: number): number => Math.ceil(patterns / BLOCK) * PLANE;

export interface StrikeProgram {
  readonly program: Program;
  /** For each struck node; -1 where no output depends on it. */
  readonly macros: Int32Array;
}

/** All are given as nodes. */
export function planStrikes(
  graph: Graph,
  inputs: readonly number[],
  outputs: readonly number[],
  struck: readonly number[],
): StrikeProgram {
  // The kernel inverts a macro's outputs, and not the gates inside it, so here each gate is a macro.
  const gates = graph.gatesIn(graph.coneOf(outputs));
  const macros = gates.map((gate) => ({
    gates: [gate],
    inputs: [...new Set([graph.xs[gate], graph.ys[gate]])],
    outputs: [gate],
    position: gate,
  }));
  const macroAt = new Int32Array(graph.size).fill(-1);
  gates.forEach((gate, macro) => (macroAt[gate] = macro));
  const terminals = { operands: [[inputs]], views: [], exposed: outputs };
  return {
    program: assemble(graph, macros, shapesOf(graph, macros), terminals),
    macros: Int32Array.from(struck, (node) => macroAt[node]),
  };
}

/** Outputs go by their position. */
export interface Strikes {
  /** For each strike: its entry in the program's `macros`, and the outputs, ascending, that it can reach. */
  readonly macros: Int32Array;
  readonly cones: readonly Int32Array[];
  /** The outputs, ascending, that are also counted two at a time. */
  readonly paired: readonly number[];
}

export interface WrongCounts {
  /** Strike after strike: where each output of its cone is wrong, then where any is. */
  readonly sums: Float64Array;
  /** Two outputs for each entry of `joint`. */
  readonly pairs: Int32Array;
  /** Where both are wrong, over all these strikes; never 0. */
  readonly joint: Float64Array;
}

/** `planes` has the bits of each input, and `counts` says how much each pattern counts, which need not be whole. */
export function countWrong(
  machine: Machine,
  { macros, cones, paired }: Strikes,
  planes: readonly Uint8Array[],
  counts: Float64Array,
): WrongCounts {
  const { kernel, program } = machine;
  const [[inputNets]] = program.operands;
  const rankOf = new Int32Array(program.exposed.length).fill(-1);
  paired.forEach((output, rank) => (rankOf[output] = rank));

  return machine.withScratch(() => {
    const tables = cones.map((cone) => {
      const table = new Int32Array(2 * cone.length);
      cone.forEach((output, at) => table.set([program.exposed[output], rankOf[output]], 2 * at));
      return machine.store(table);
    });
    const sumCount = sumOf(cones, (cone) => cone.length + 1);
    const pairCount = (paired.length * (paired.length - 1)) / 2;
    const [sums, joint, blockCounts] = [sumCount, pairCount, BLOCK].map((length) =>
      machine.allocate(8 * length),
    );
    const [wrongPlanes, ranks] = [PLANE, 4].map((bytes) => machine.allocate(bytes * (paired.length + 1)));
    const room = machine.allocate(COUNT_TABLE_BYTES);

    for (let block = 0; block * BLOCK < counts.length; block++) {
      inputNets.forEach((net, input) =>
        machine.goldenPlane(net).set(planes[input].subarray(block * PLANE, (block + 1) * PLANE)),
      );
      const ofBlock = counts.subarray(block * BLOCK, (block + 1) * BLOCK);
      new Float64Array(machine.buffer, blockCounts, BLOCK).set(ofBlock);
      kernel.setCounts(blockCounts, ofBlock.length, room);
      kernel.runGolden(0, machine.macroCount);
      let sum = sums;
      for (let at = 0; at < cones.length; at++) {
        if (macros[at] >= 0) {
          kernel.invert(macros[at], 1);
          kernel.addWrong(tables[at], cones[at].length, sum, joint, wrongPlanes, ranks);
          kernel.restore();
        }
        sum += 8 * (cones[at].length + 1);
      }
    }
    return {
      sums: new Float64Array(machine.buffer, sums, sumCount).slice(),
      ...sparse(new Float64Array(machine.buffer, joint, pairCount), paired),
    };
  });
}

function sparse(triangle: Float64Array, paired: readonly number[]): Omit<WrongCounts, 'sums'> {
  const pairs: number[] = [];
  for (let second = 1, at = 0; second < paired.length; second++) {
    for (let first = 0; first < second; first++)
      if (triangle[at++] > 0) pairs.push(paired[first], paired[second]);
  }
  return { pairs: Int32Array.from(pairs), joint: triangle.filter((count) => count > 0) };
}
