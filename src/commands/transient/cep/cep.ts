// The analytic method: correlated error propagation, after Chen, Ebrahimi and Tahoori (2013).
import { inOrder, keepingBusy } from '../../../base/executor/order.js';
import { share } from '../../../base/executor/shared.js';
import type { Executor } from '../../../base/executor/task.js';
import type { StrikeEffect, InputStatistics, Problem, Solution, StruckNodes } from '../problem.js';
import { CEP } from './task.js';

export const DEFAULT_DEPTH = 2;
const STRIKES_PER_TASK = 128;

/** `onProgress` gets the number of strikes that are done. */
export async function cep(
  { network, strikes, paired }: Problem,
  statistics: InputStatistics,
  depth: number,
  executor: Executor,
  onProgress?: (strikes: number) => void,
): Promise<Solution> {
  const model = share({ network, paired, statistics, depth });
  const ranges: StruckNodes[][] = [];
  for (let first = 0; first < strikes.length; first += STRIKES_PER_TASK)
    ranges.push(strikes.slice(first, first + STRIKES_PER_TASK));

  const effects: StrikeEffect[] = [];
  const joint = new Map<number, number>();
  const parts = inOrder(ranges, keepingBusy(executor), (range) =>
    executor.run(CEP, { model, strikes: range }),
  );
  for await (const part of parts) {
    effects.push(...part.effects);
    part.joint.forEach((both, key) => joint.set(key, (joint.get(key) ?? 0) + both));
    onProgress?.(effects.length);
  }
  return { effects, joint };
}
