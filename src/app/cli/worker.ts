import type { Command } from 'commander';
import { WORKER } from '../options/results.js';
import type { WorkerEvent, WorkerOptions } from '../worker/worker.js';
import type { OutputFlags } from './common-flags.js';
import { addFlags, optionsOf } from './flags.js';
import { writeOut } from './output.js';
import { printWarning, untilStopped } from './terminal.js';

const EXAMPLE = `
Environment:
  FAULTMETER_REDIS_PASSWORD  the password, which others could read in a command line
  NODE_EXTRA_CA_CERTS        the certificate file of a private CA, for rediss://

Example:
  faultmeter worker --queue redis://queue-host:6379`;

export function addWorkerCommand(program: Command): void {
  const command = program
    .command('worker')
    .usage('--queue <url> [options]')
    .summary('compute for the commands that have --queue')
    .description('compute the tasks of commands that were given the same --queue, until stopped');
  addFlags(command, WORKER, 'each event, on a line of its own,')
    .addHelpText('after', EXAMPLE)
    .action(workerCommand);
}

async function workerCommand(flags: OutputFlags): Promise<void> {
  const { worker } = await import('../worker/worker.js');
  const onEvent = (event: WorkerEvent): void =>
    writeOut(`${flags.json ? JSON.stringify(event) : inWords(event)}\n`);
  await untilStopped((signal) =>
    worker({ ...optionsOf<WorkerOptions>(WORKER, flags), signal, onEvent, onWarning: printWarning }),
  );
}

function inWords(event: WorkerEvent): string {
  switch (event.event) {
    case 'ready':
      return `Worker ${event.name} waits for tasks at ${event.server} (--threads ${event.threads}). It is ${event.version}.`;
    case 'joined':
      return `Joined run ${event.run}.`;
    case 'left':
      return `Left run ${event.run}. Tasks done: ${event.tasks}.`;
  }
}
