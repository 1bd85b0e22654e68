import type { Command } from 'commander';
import type { ImpactOptions } from '../../commands/impact/impact.js';
import { IMPACT } from '../options/networks.js';
import type { OutputFlags } from './common-flags.js';
import { addFlags, CIRCUIT_FORMATS, optionsOf } from './flags.js';
import { print } from './output.js';
import { onTerminal } from './terminal.js';

const EXAMPLES = `
Examples:
  faultmeter impact booth8 --model lenet5-int8.onnx --inputs images.npy --labels labels.npy \\
    --mean 0.1307 --std 0.3081 --limit 1000 --harden none,fap,sign-extend --out impact
  faultmeter report impact
  faultmeter impact mul.v --model net.onnx --inputs pictures --multiplier all --fault 'p[15]:1'`;

export function addImpactCommand(program: Command): void {
  const command = program
    .command('impact')
    .usage('<circuit> --model <file> --inputs <path> --labels <file> [options]')
    .summary("an int8 network's accuracy under each fault of a multiplier")
    .description("put each fault of a multiplier into a tensor core, and measure an int8 network's accuracy")
    .argument('<circuit>', CIRCUIT_FORMATS);
  addFlags(command, IMPACT).addHelpText('after', EXAMPLES).action(impactCommand);
}

async function impactCommand(circuit: string, flags: OutputFlags): Promise<void> {
  const { impact } = await import('../../commands/impact/impact.js');
  const result = await onTerminal((hooks) =>
    impact(circuit, { ...optionsOf<ImpactOptions>(IMPACT, flags), ...hooks }),
  );
  await print(flags, result.summary, async () =>
    (await import('../../commands/impact/text.js')).formatImpact(result, flags.out),
  );
}
