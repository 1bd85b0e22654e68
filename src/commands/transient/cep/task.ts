import { keepingLast, type Shared } from '../../../base/executor/shared.js';
import type { Task } from '../../../base/executor/task.js';
import { nodeOf } from '../../../gates/graph/literal.js';
import { conesOf } from '../cones.js';
import {
  type StrikeEffect,
  type InputStatistics,
  type GateNetwork,
  pairKey,
  type Solution,
  type StruckNodes,
} from '../problem.js';
import { FaultFreePairs } from './signals.js';
import { Spread } from './spread.js';
import { bothWrong, errorOf } from './tables.js';
import { wordError } from './word.js';

/** What all tasks of one analysis share. */
export interface CepModel {
  readonly network: GateNetwork;
  readonly paired: readonly number[];
  readonly statistics: InputStatistics;
  readonly depth: number;
}

export interface CepTask {
  readonly model: Shared<CepModel>;
  readonly strikes: readonly StruckNodes[];
}

/** Works out the fault-free circuit once, for any number of calls. */
export function analyserOf({
  network,
  paired,
  statistics,
  depth,
}: CepModel): (strikes: readonly StruckNodes[]) => Solution {
  const signals = new FaultFreePairs(network, statistics, depth);
  const coneOf = conesOf(network);
  const nodeAt = (output: number): number => nodeOf(network.outputs[output]);

  return (strikes) => {
    const joint = new Map<number, number>();
    const effects = strikes.map((strike): StrikeEffect => {
      signals.trim();
      const spread = new Spread(signals, strike);
      const canBeWrong = (output: number): boolean => spread.wrong.has(nodeAt(output));
      const errorAt = (output: number): number => errorOf(spread.marginal(nodeAt(output)));
      const reached = paired.filter(canBeWrong);
      reached.forEach((second, at) => {
        for (const first of reached.slice(0, at)) {
          const key = pairKey(network, first, second);
          const both = bothWrong(spread.joint(nodeAt(first), nodeAt(second)));
          // The table keeps these bounds already, but for rounding.
          const bounded = Math.min(both, errorAt(first), errorAt(second));
          if (bounded > 0) joint.set(key, (joint.get(key) ?? 0) + bounded);
        }
      });
      const cone = coneOf(strike);
      const word = wordError(spread, [...new Set(cone.filter(canBeWrong).map(nodeAt))]);
      return { cone, probabilities: Float64Array.from(cone, errorAt), word };
    });
    return { effects, joint };
  };
}

const analyserFor = keepingLast(analyserOf);

export const CEP: Task<CepTask, Solution> = {
  kind: 'cep',
  run: ({ model, strikes }) => analyserFor(model)(strikes),
};
