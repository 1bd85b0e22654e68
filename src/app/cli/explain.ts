import type { Command } from 'commander';
import type { ExplainOptions } from '../../commands/explain/explain.js';
import { EXPLAIN } from '../options/results.js';
import type { OutputFlags } from './common-flags.js';
import { addFlags, optionsOf } from './flags.js';
import { print } from './output.js';
import { printWarning } from './terminal.js';

export function addExplainCommand(program: Command): void {
  const command = program
    .command('explain')
    .summary("one fault's worst operation and its path to the outputs")
    .description('show one fault of a run: its class, its worst operation and its path to the outputs')
    .argument('<dir>', 'the --out of run or impact')
    .argument('<site:stuck>', 'any fault of the run, and 0 or 1; for flips, flip or flip@CYCLE');
  addFlags(command, EXPLAIN, 'the explanation')
    .addHelpText(
      'after',
      "\nExample:\n  faultmeter run booth8 --trace lenet5 --out results\n  faultmeter explain results 'a[3]:1'",
    )
    .action(explainCommand);
}

async function explainCommand(folder: string, fault: string, flags: OutputFlags): Promise<void> {
  const { explain } = await import('../../commands/explain/explain.js');
  const options = optionsOf<ExplainOptions>(EXPLAIN, flags);
  const explanation = await explain(folder, fault, options);
  explanation.warnings.forEach(printWarning);
  await print(flags, explanation, async () =>
    (await import('../../commands/explain/text.js')).formatExplanation(explanation, options.table),
  );
}
