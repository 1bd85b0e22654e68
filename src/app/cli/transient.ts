import type { Command } from 'commander';
import { TRANSIENT } from '../options/transient.js';
import type { TransientOptions } from '../../commands/transient/transient.js';
import type { OutputFlags } from './common-flags.js';
import { addFlags, CIRCUIT_FORMATS, optionsOf } from './flags.js';
import { print } from './output.js';
import { onTerminal } from './terminal.js';

const EXAMPLES = `
Examples:
  faultmeter transient dadda8 --trace exhaustive --out transients
  faultmeter transient booth8 --method cep --trace lenet5
  faultmeter transient alu.bench --probability 0.3,reset=0 --together n12,n13`;

export function addTransientCommand(program: Command): void {
  const command = program
    .command('transient')
    .summary('which outputs go wrong when a gate is inverted once')
    .description('say how likely each output is wrong when a gate output is inverted for one operation')
    .argument('<circuit>', CIRCUIT_FORMATS);
  addFlags(command, TRANSIENT).addHelpText('after', EXAMPLES).action(transientCommand);
}

async function transientCommand(circuit: string, flags: OutputFlags): Promise<void> {
  const { transient } = await import('../../commands/transient/transient.js');
  const result = await onTerminal((hooks) =>
    transient(circuit, { ...optionsOf<TransientOptions>(TRANSIENT, flags), ...hooks }),
  );
  await print(flags, result.summary, async () =>
    (await import('../../commands/transient/text.js')).formatTransients(result, flags.out),
  );
}
