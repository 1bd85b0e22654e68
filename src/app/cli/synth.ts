import type { Command } from 'commander';
import type { SynthOptions } from '../../commands/synth/synth.js';
import { SYNTH } from '../options/circuits.js';
import type { OutputFlags } from './common-flags.js';
import { addFlags, CIRCUIT_FORMATS, optionsOf } from './flags.js';
import { print } from './output.js';
import { printWarning } from './terminal.js';

export function addSynthCommand(program: Command): void {
  const command = program
    .command('synth')
    .summary('cells, area, depth, fault counts and exactness')
    .description('synthesize a circuit: its cells, area, depth, faults and exactness')
    .argument('<circuit>', CIRCUIT_FORMATS);
  addFlags(command, SYNTH)
    .addHelpText('after', '\nExample:\n  faultmeter synth booth8 --out booth8.bench')
    .action(synthCommand);
}

async function synthCommand(circuit: string, flags: OutputFlags): Promise<void> {
  const { synth } = await import('../../commands/synth/synth.js');
  const result = await synth(circuit, optionsOf<SynthOptions>(SYNTH, flags));
  result.warnings.forEach(printWarning);
  await print(flags, result, async () =>
    (await import('../../commands/synth/text.js')).formatDatasheet(result, flags.out),
  );
}
