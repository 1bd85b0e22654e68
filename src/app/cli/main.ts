import { Command, CommanderError } from 'commander';
import { fileError, InputError } from '../../base/errors.js';
import { packagePath, VERSION } from '../../base/package.js';
import { addExplainCommand } from './explain.js';
import { addImpactCommand } from './impact.js';
import { addInjectCommand } from './inject.js';
import { addMergeCommand } from './merge.js';
import { writeOut } from './output.js';
import { checkRedisUrls, withoutPasswords } from './passwords.js';
import { addPlanCommand } from './plan.js';
import { addProveCommand } from './prove.js';
import { addReportCommand } from './report.js';
import { addResilienceCommand } from './resilience.js';
import { addRunCommand } from './run.js';
import { addSelftestCommand } from './selftest.js';
import { BAD_INPUT, INTERNAL_ERROR } from './status.js';
import { addSynthCommand } from './synth.js';
import { addTraceCommand } from './trace.js';
import { addTransientCommand } from './transient.js';
import { addWorkerCommand } from './worker.js';

/** Each loads its work and its tables only when it runs, so that --help stays quick. */
const COMMANDS = {
  'Circuits:': [addRunCommand, addSynthCommand, addProveCommand, addSelftestCommand, addTransientCommand],
  'Neural networks (ONNX):': [
    addTraceCommand,
    addImpactCommand,
    addPlanCommand,
    addInjectCommand,
    addResilienceCommand,
  ],
  'Results:': [addReportCommand, addExplainCommand],
  'Many machines:': [addWorkerCommand, addMergeCommand],
};

const EXAMPLES = `
Examples:
  faultmeter run dadda32-cla booth8 --trace lenet5 --harden none,fap --out results
  faultmeter report results
  faultmeter run --help

The manual is in ${packagePath('docs')}.`;

export function defineProgram(): Command {
  const program = new Command('faultmeter')
    .usage('<command> [options]')
    .description(
      'Says what hardware faults do to arithmetic circuits, and to the neural networks that run on them.',
    )
    .version(VERSION)
    .exitOverride()
    .configureOutput({ writeOut, outputError: (text, write) => write(withoutPasswords(text)) })
    .configureHelp({
      subcommandTerm: (command) => command.name(),
      // It already names the choices and the default.
      optionDescription: ({ description }) => description,
    })
    .addHelpText('after', EXAMPLES);
  for (const [heading, commands] of Object.entries(COMMANDS))
    for (const add of commands) add(program.commandsGroup(heading));
  program.commandsGroup('Help:').helpCommand(true);
  return program;
}

export async function main(argv: readonly string[]): Promise<void> {
  let outputError: unknown;
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    // A reader that has seen enough, such as `head`, is no error.
    if (error.code !== 'EPIPE') outputError ??= fileError(error, 'write', 'the standard output');
  });
  // There is nowhere left to say so.
  process.stderr.on('error', () => undefined);
  // Last, so that no other status takes its place.
  process.on('exit', () => {
    if (outputError) fail(outputError);
  });
  process.on('uncaughtException', (error) => {
    fail(error);
    process.exit();
  });

  const program = defineProgram();
  program.hook('preAction', (_, command) => checkRedisUrls(argv, command.opts<{ queue?: string }>().queue));
  await program.parseAsync(argv).catch(fail);
}

function fail(error: unknown): void {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
  } else if (error instanceof InputError) {
    console.error(`error: ${error.message}`);
    process.exitCode = BAD_INPUT;
  } else {
    console.error(
      'faultmeter has met an internal error. Please report it with the command and this text:\n',
      error,
    );
    process.exitCode = INTERNAL_ERROR;
  }
}
