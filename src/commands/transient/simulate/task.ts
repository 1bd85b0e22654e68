import { keepingLast, open, type Shared } from '../../../base/executor/shared.js';
import type { Task } from '../../../base/executor/task.js';
import { Machine } from '../../../gates/sim/kernel/machine.js';
import type { Program } from '../../../gates/sim/plan/program.js';
import { countWrong, type Strikes, type WrongCounts } from '../../../gates/sim/strikes.js';
import type { Patterns } from '../patterns.js';

/** Some strikes on some vectors. */
export interface StrikesTask {
  readonly program: Shared<Program>;
  readonly strikes: Shared<Strikes>;
  readonly patterns: Shared<Patterns>;
}

const machineFor = keepingLast((program: Program) => new Machine(program));

export const STRIKES: Task<StrikesTask, WrongCounts> = {
  kind: 'strikes',
  run({ program, strikes, patterns }) {
    const { planes, frequencies } = open(patterns);
    return countWrong(machineFor(program), open(strikes), planes, frequencies);
  },
};
