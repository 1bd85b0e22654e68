import type { Command } from 'commander';
import type { InjectSummary } from '../../commands/inject/folder.js';
import type { InjectOptions } from '../../commands/inject/inject.js';
import { INJECT } from '../options/networks.js';
import type { OutputFlags } from './common-flags.js';
import { addFlags, optionsOf } from './flags.js';
import { print } from './output.js';
import { onTerminal } from './terminal.js';

const EXAMPLES = `
Examples:
  faultmeter inject lenet5.onnx --inputs images.npy --mean 0.1307 --std 0.3081 --margin 0.1% --out weights
  faultmeter inject net.onnx --inputs pictures --by layer --fault-model flip

As in the papers, with every image for each fault:
  faultmeter inject net.onnx --inputs images.npy --method iterative --images-per-fault all --strata none`;

export function addInjectCommand(program: Command): void {
  const command = program
    .command('inject')
    .usage('<model> --inputs <path> [options]')
    .summary("how often a fault in a weight changes a network's answer")
    .description("estimate how often a fault in a network's weights changes its answer (SDC-1)")
    .argument('<model>', 'a float32 or int8 ONNX model');
  addFlags(command, INJECT).addHelpText('after', EXAMPLES).action(injectCommand);
}

async function injectCommand(model: string, flags: OutputFlags): Promise<void> {
  const { inject } = await import('../../commands/inject/inject.js');
  const { summary } = await onTerminal((hooks) =>
    inject(model, { ...optionsOf<InjectOptions>(INJECT, flags), ...hooks }),
  );
  await print(flags, summary, async () =>
    (await import('../../commands/inject/text.js')).formatInjections(summary as InjectSummary, flags.out),
  );
}
