import type { Command } from 'commander';
import type { ResilienceOptions } from '../../commands/resilience/resilience.js';
import { RESILIENCE } from '../options/networks.js';
import type { OutputFlags } from './common-flags.js';
import { addFlags, optionsOf } from './flags.js';
import { print } from './output.js';
import { onTerminal } from './terminal.js';

const EXAMPLES = `
Examples:
  faultmeter resilience lenet5.onnx --inputs images.npy --labels labels.npy \\
    --mean 0.1307 --std 0.3081 --accelerator systolic --out resilience
  faultmeter resilience small.onnx large.onnx --inputs pictures --accelerator mine.yaml --compare 0`;

export function addResilienceCommand(program: Command): void {
  const command = program
    .command('resilience')
    .usage('<model...> --inputs <path> --labels <file> --accelerator <name> [options]')
    .summary("a network's accuracy when a flip-flop is upset")
    .description("estimate a network's accuracy given that a flip-flop of its accelerator is upset")
    .argument('<model...>', 'float32 or int8 ONNX models; several are ranked');
  addFlags(command, RESILIENCE).addHelpText('after', EXAMPLES).action(resilienceCommand);
}

async function resilienceCommand(models: string[], flags: OutputFlags): Promise<void> {
  const { resilience } = await import('../../commands/resilience/resilience.js');
  const summary = await onTerminal((hooks) =>
    resilience(models, { ...optionsOf<ResilienceOptions>(RESILIENCE, flags), ...hooks }),
  );
  await print(flags, summary, async () =>
    (await import('../../commands/resilience/text.js')).formatResilience(summary, flags.out),
  );
}
