import type { Command } from 'commander';
import type { PlanOptions } from '../../commands/plan/plan.js';
import { PLAN } from '../options/networks.js';
import type { OutputFlags } from './common-flags.js';
import { addFlags, optionsOf } from './flags.js';
import { print } from './output.js';
import { printWarning } from './terminal.js';

const EXAMPLES = `
Examples:
  faultmeter plan --population 17174144 --margin 1% --t 2.58
  faultmeter plan resnet20.onnx --by layer
  faultmeter plan resnet20.onnx --method data-aware`;

export function addPlanCommand(program: Command): void {
  const command = program
    .command('plan')
    .summary('how many faults to inject for a margin')
    .description('say how many faults to inject for a margin and a confidence')
    .argument('[model]', 'a float32 or int8 ONNX model, whose weight faults are the population');
  addFlags(command, PLAN, 'the plan').addHelpText('after', EXAMPLES).action(planCommand);
}

async function planCommand(model: string | undefined, flags: OutputFlags): Promise<void> {
  const { plan } = await import('../../commands/plan/plan.js');
  const result = await plan({ ...optionsOf<PlanOptions>(PLAN, flags), model, onWarning: printWarning });
  await print(flags, result, async () => (await import('../../commands/plan/text.js')).formatPlan(result));
}
