// The simulated method: every strike on every vector.
import { inOrder, keepingBusy } from '../../../base/executor/order.js';
import { share } from '../../../base/executor/shared.js';
import type { Executor } from '../../../base/executor/task.js';
import { conesOf } from '../cones.js';
import type { Patterns } from '../patterns.js';
import { pairKey, type Problem, type Solution } from '../problem.js';
import { strikeProgram } from './program.js';
import { STRIKES, type StrikesTask } from './task.js';
import { sum } from '../../../base/lists.js';

const STRIKES_PER_TASK = 1024;

/** `onProgress` gets the number of vectors that are done, with fractions. */
export async function simulate(
  problem: Problem,
  batches: Iterable<Patterns>,
  executor: Executor,
  onProgress?: (vectors: number) => void,
): Promise<Solution> {
  const { network, strikes, paired } = problem;
  const planned = strikeProgram(problem);
  const program = share(planned.program);
  const cones = strikes.map(conesOf(network));
  const slices: { first: number; strikes: StrikesTask['strikes'] }[] = [];
  for (let first = 0; first < strikes.length; first += STRIKES_PER_TASK) {
    const end = first + STRIKES_PER_TASK;
    slices.push({
      first,
      strikes: share({ macros: planned.macros.slice(first, end), cones: cones.slice(first, end), paired }),
    });
  }

  let [total, done] = [0, 0];
  function* tasks(): Generator<StrikesTask & { first: number; vectors: number }> {
    for (const batch of batches) {
      total += sum(batch.frequencies);
      const [patterns, vectors] = [share(batch), batch.frequencies.length / slices.length];
      for (const slice of slices) yield { program, patterns, vectors, ...slice };
    }
  }
  const results = inOrder(tasks(), keepingBusy(executor), async ({ first, vectors, ...task }) => ({
    ...(await executor.run(STRIKES, task)),
    first,
    vectors,
  }));

  const wrong = cones.map((cone) => new Float64Array(cone.length + 1));
  const joint = new Map<number, number>();
  for await (const result of results) {
    for (let strike = result.first, at = 0; at < result.sums.length; strike++) {
      for (let output = 0; output < wrong[strike].length; output++)
        wrong[strike][output] += result.sums[at++];
    }
    result.joint.forEach((frequency, at) => {
      const key = pairKey(network, result.pairs[2 * at], result.pairs[2 * at + 1]);
      joint.set(key, (joint.get(key) ?? 0) + frequency);
    });
    done += result.vectors;
    onProgress?.(done);
  }

  joint.forEach((frequency, key) => joint.set(key, frequency / total));
  const effects = cones.map((cone, strike) => {
    // Frequencies that are not whole are summed in another order than their total, and may round above it.
    const shares = wrong[strike].map((frequency) => Math.min(1, frequency / total));
    return { cone, probabilities: shares.subarray(0, -1), word: shares[cone.length] };
  });
  return { effects, joint };
}
