import type { Command } from 'commander';
import { PROVE } from '../options/circuits.js';
import type { ProveOptions } from '../../commands/prove/prove.js';
import type { OutputFlags } from './common-flags.js';
import { addFlags, CIRCUIT_FORMATS, optionsOf } from './flags.js';
import { print } from './output.js';
import { onTerminal } from './terminal.js';

export function addProveCommand(program: Command): void {
  const command = program
    .command('prove')
    .summary('which faults no operands can expose')
    .description('find operands that expose each fault, or prove that there are none')
    .argument('<circuit>', CIRCUIT_FORMATS);
  addFlags(command, PROVE)
    .addHelpText('after', '\nExample:\n  faultmeter prove booth8 --out results')
    .action(proveCommand);
}

async function proveCommand(circuit: string, flags: OutputFlags): Promise<void> {
  const { prove } = await import('../../commands/prove/prove.js');
  const { summary } = await onTerminal((hooks) =>
    prove(circuit, { ...optionsOf<ProveOptions>(PROVE, flags), ...hooks }),
  );
  await print(flags, summary, async () =>
    (await import('../../commands/prove/text.js')).formatProofs(summary, flags.out),
  );
}
