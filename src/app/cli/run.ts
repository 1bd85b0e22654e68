import type { Command } from 'commander';
import type { RunOptions } from '../../campaign/jobs/options.js';
import { InputError } from '../../base/errors.js';
import { RUN } from '../options/circuits.js';
import { optimizeOnlyLongLoops } from './engine.js';
import { addFlags, CIRCUIT_FORMATS, optionsOf } from './flags.js';
import { addJudgementFlags, judge, type JudgementFlags } from './judgement.js';
import { onTerminal } from './terminal.js';

const EXAMPLES = `
Examples:
  faultmeter run dadda32-cla booth8 --trace lenet5 --harden none,fap
  faultmeter run designs/*.v --trace lenet5 --golden exact --rank wmed --fail-if 'wed>2^15'
  faultmeter run mul.v --trace operands.csv random:8 --out results`;

export function addRunCommand(program: Command): void {
  const command = program
    .command('run')
    .usage('<circuit...> --trace <trace...> [options]')
    .summary('how wrong each fault makes the results on a workload')
    .description('simulate every stuck-at fault or flip: a campaign for each circuit, workload and hardening')
    .argument('[circuit...]', CIRCUIT_FORMATS);
  addJudgementFlags(addFlags(command, RUN)).addHelpText('after', EXAMPLES).action(runCommand);
}

async function runCommand(circuits: string[], flags: JudgementFlags): Promise<void> {
  const { run } = await import('../../commands/run/run.js');
  optimizeOnlyLongLoops();
  const options = optionsOf<RunOptions>(RUN, { trace: [], ...flags, circuits });
  if (options.shard !== undefined && (flags.rank ?? flags.failIf))
    throw new InputError('A shard has no figures yet. Give --rank and --fail-if to "merge".');
  await judge(flags, () => onTerminal((hooks) => run({ ...options, ...hooks })));
}
