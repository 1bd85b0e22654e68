import type { Command } from 'commander';
import { InputError } from '../errors.js';
import type { RunOptions } from '../campaign/options.js';
import { FAULT_MODELS } from '../faults/sites.js';
import { GOLDENS, RED_MODES } from '../metrics/sums.js';
import { addCircuitFlags, CIRCUIT_FORMATS, type CircuitFlags, circuitOptions } from './circuit-flags.js';
import { addExecutorFlags, addOutputFlags, addShardFlag, choice, seed, signals } from './common-flags.js';
import { optimizeOnlyLongLoops } from './engine.js';
import { addJudgementFlags, judge, type JudgementFlags } from './judgement.js';
import { addSampleFlags } from './sample-flags.js';
import { onTerminal } from './terminal.js';
import { assignmentList, commaList, wholeNumber } from './values.js';

interface RunFlags
  extends CircuitFlags, JudgementFlags, Omit<RunOptions, keyof CircuitFlags | 'circuits' | 'traces'> {
  readonly trace?: string[];
  readonly harden?: string[];
}

const EXAMPLES = `
Examples:
  faultmeter run dadda32-cla booth8 --trace lenet5 --harden none,fap
  faultmeter run designs/*.v --trace lenet5 --golden exact --rank wmed --fail-if 'wed>2^15'
  faultmeter run mul.v --trace operands.csv random:8 --out results`;

export function addRunCommand(program: Command): void {
  const command = program
    .command('run')
    .usage('<circuit...> --trace <trace...> [options]')
    .summary('how wrong each fault makes the results on a workload')
    .description('simulate every stuck-at fault or flip: a campaign for each circuit, workload and hardening')
    .argument('[circuit...]', CIRCUIT_FORMATS)
    .optionsGroup('Campaigns:')
    .option(
      '--trace <trace...>',
      'the operands: CSV files of a,b[,count] (- for standard input), .xlsx, .npy, .hex or VCD files, lenet5, resnet20, resnet56, random[:BITS[:COUNT]] or exhaustive[:BITS]',
    )
    .addOption(signals())
    .option('--pairs <n>', 'keep only the n most frequent pairs', wholeNumber(1))
    .option('--swap', 'exchange the operands')
    .addOption(seed('random operands and samples'))
    .option(
      '--harden <list>',
      'any of none, fap[:LO..HI], clamp[:LO..HI], sign-extend[:BITS], residue[:M] and alarms, with commas (default: none)',
      commaList,
    )
    .addOption(choice('--red <mode>', 'the relative error of MRED', RED_MODES, 'floor'))
    .addOption(
      choice(
        '--golden <result>',
        "measure errors from the circuit's own result, or from exact arithmetic to count an approximation too",
        GOLDENS,
        'circuit',
      ),
    )
    .option(
      '--energy <costs>',
      'picojoules for multiply, compare, logic and shift, as in multiply=3.1,shift=0.1',
      assignmentList,
    );
  addCircuitFlags(addJudgementFlags(command)).addOption(
    choice(
      '--fault-model <model>',
      'permanent, or inverted for one operation or cycle',
      FAULT_MODELS,
      'stuck-at',
    ),
  );
  addOutputFlags(addSampleFlags(command), 'dir', "summary.json and every fault's figures").addOption(
    choice('--format <format>', 'also write statistics.csv there, as this tool does', ['finjenv']),
  );
  addShardFlag(addExecutorFlags(command)).addHelpText('after', EXAMPLES).action(runCommand);
}

async function runCommand(circuits: string[], flags: RunFlags): Promise<void> {
  const { run } = await import('../campaign/run.js');
  optimizeOnlyLongLoops();
  const { trace: traces = [], harden: hardenings } = flags;
  if (flags.shard !== undefined && (flags.rank ?? flags.failIf))
    throw new InputError('A shard has no figures yet. Give --rank and --fail-if to "merge".');
  await judge(flags, () =>
    onTerminal((hooks) => run({ ...circuitOptions(flags), circuits, traces, hardenings, ...hooks })),
  );
}
