import type { Command } from 'commander';
import { InputError } from '../../base/errors.js';
import { MERGE } from '../options/results.js';
import { addFlags, optionsOf } from './flags.js';
import { addJudgementFlags, judge, type JudgementFlags } from './judgement.js';
import { print } from './output.js';
import { onTerminal, printWarning } from './terminal.js';
import type { MergeOptions } from '../../base/store/shard-set.js';

const EXAMPLE = `
Example:
  faultmeter run dadda32-cla --trace lenet5 --shard 1/2 --out shards/1
  faultmeter run dadda32-cla --trace lenet5 --shard 2/2 --out shards/2
  faultmeter merge shards/* --out results`;

export function addMergeCommand(program: Command): void {
  const command = program
    .command('merge')
    .usage('<dir...> --out <dir> [options]')
    .summary('put the results of shards together')
    .description('put the folders of all shards together into the results of the whole command')
    .argument('<dir...>', 'the --out of each "--shard I/N", in any order');
  addFlags(addJudgementFlags(command), MERGE).addHelpText('after', EXAMPLE).action(mergeCommand);
}

async function mergeCommand(folders: string[], flags: JudgementFlags): Promise<void> {
  const { commandOf, merge } = await import('../../commands/merge/merge.js');
  if ((flags.rank ?? flags.failIf) && commandOf(folders) === 'inject')
    throw new InputError(
      '--rank and --fail-if judge circuits, and the shards of "inject" have none. Leave them out.',
    );
  const options = optionsOf<MergeOptions>(MERGE, flags);
  await judge(flags, async () => {
    const summary = await onTerminal(({ signal, onProgress }) => {
      onProgress({ stage: 'merge', done: 0, label: options.out });
      return merge(folders, { ...options, signal });
    });
    summary.warnings.forEach(printWarning);
    if (summary.command !== 'inject') return summary;
    await print(flags, summary, async () =>
      (await import('../../commands/inject/text.js')).formatInjections(summary, flags.out),
    );
    return undefined;
  });
}
