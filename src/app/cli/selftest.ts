import type { Command } from 'commander';
import { SELFTEST } from '../options/circuits.js';
import type { SelftestOptions } from '../../commands/selftest/selftest.js';
import type { OutputFlags } from './common-flags.js';
import { addFlags, CIRCUIT_FORMATS, optionsOf } from './flags.js';
import { print } from './output.js';
import { onTerminal } from './terminal.js';

export function addSelftestCommand(program: Command): void {
  const command = program
    .command('selftest')
    .summary('a short trace that exposes every testable fault')
    .description('find a short trace that exposes every testable fault')
    .argument('<circuit>', CIRCUIT_FORMATS);
  addFlags(command, SELFTEST)
    .addHelpText('after', '\nExample:\n  faultmeter selftest booth8 --out selftest.csv')
    .action(selftestCommand);
}

async function selftestCommand(circuit: string, flags: OutputFlags): Promise<void> {
  const { selftest } = await import('../../commands/selftest/selftest.js');
  const { summary } = await onTerminal((hooks) =>
    selftest(circuit, { ...optionsOf<SelftestOptions>(SELFTEST, flags), ...hooks }),
  );
  await print(flags, summary, async () =>
    (await import('../../commands/prove/text.js')).formatSelftest(summary, flags.out),
  );
}
