import type { Command } from 'commander';
import type { TraceOptions } from '../../commands/trace/trace.js';
import { TRACE } from '../options/networks.js';
import type { OutputFlags } from './common-flags.js';
import { addFlags, optionsOf } from './flags.js';
import { print } from './output.js';
import { onTerminal } from './terminal.js';

const EXAMPLE = `
Example:
  faultmeter trace lenet5.onnx --inputs images.npy --labels labels.npy \\
    --mean 0.1307 --std 0.3081 --out mine.csv`;

export function addTraceCommand(program: Command): void {
  const command = program
    .command('trace')
    .usage('<model> --inputs <path> [options]')
    .summary('the operands that a multiplier meets, as a workload for run')
    .description("count the operand pairs that a tensor core's multiplier meets in a network")
    .argument('<model>', 'an ONNX model: float32, or int8 in QDQ or QOperator form');
  addFlags(command, TRACE).addHelpText('after', EXAMPLE).action(traceCommand);
}

async function traceCommand(model: string, flags: OutputFlags): Promise<void> {
  const { trace } = await import('../../commands/trace/trace.js');
  const { summary } = await onTerminal((hooks) =>
    trace(model, { ...optionsOf<TraceOptions>(TRACE, flags), ...hooks }),
  );
  await print(flags, summary, async () =>
    (await import('../../commands/trace/text.js')).formatTrace(summary, flags.out),
  );
}
