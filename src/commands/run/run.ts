import { existsSync, statSync } from 'node:fs';
import { operandFormat } from '../../gates/circuit/circuit.js';
import { InputError } from '../../base/errors.js';
import { type CountingExecutor, withExecutor } from '../../base/executor/executor.js';
import { inOrder } from '../../base/executor/order.js';
import type { Executor } from '../../base/executor/task.js';
import { groupBy } from '../../base/group.js';
import { type HardeningRequest, parseHardening } from '../../gates/metrics/hardening.js';
import { YOSYS_VERSION } from '../../base/package.js';
import { faultRows } from '../../campaign/results/faults.js';
import { campaignsOf, checkNothingLost } from '../../base/store/replace.js';
import { isDealt, type Shard, shardOf } from '../../base/store/shard.js';
import {
  type Campaign,
  type CampaignPart,
  NO_FILES,
  type RunShard,
  type Summary,
} from '../../campaign/results/summary.js';
import { ResultWriter, sourcesOf } from '../../campaign/results/write.js';
import { seedOf } from '../../base/seed.js';
import { stimulusCount } from '../../gates/sim/kernel/stimulus.js';
import { type LoadedWorkload, loadWorkloads } from '../../gates/workload/load.js';
import { admit } from '../../campaign/jobs/admit.js';
import { describeCircuit } from '../../campaign/jobs/describe.js';
import { type FinishedJob, type Job, runJob } from '../../campaign/jobs/job.js';
import { type RunOptions, settingsOf } from '../../campaign/jobs/options.js';
import { type PreparedCircuit, prepareCircuit } from '../../campaign/jobs/prepare.js';
import { summaryHead } from '../../base/store/summary.js';

/** Roughly. It sets only how many jobs are under way. */
const FAULTS_PER_TASK = 6000;

/**
 * Runs a campaign for each circuit, workload and hardening, as `faultmeter run` does. A circuit with bad input
 * is listed under `failures` and the others go on; if none is left, the call rejects.
 */
export async function run(options: RunOptions): Promise<Summary> {
  const study = new Study(options, await narrowerOf(options));
  return withExecutor(options, (executor) => study.run(executor));
}

type Narrower = (whole: PreparedCircuit) => PreparedCircuit;

/** The statistics load only for a sample. */
async function narrowerOf(options: RunOptions): Promise<Narrower> {
  if ((options.margin ?? options.sample) === undefined) {
    if ((options.confidence ?? options.t) === undefined) return (whole) => whole;
    throw new InputError(
      '--confidence and --t are about a sample of the faults. Add --margin, as in --margin 1%.',
    );
  }
  const { narrowed, samplerOf } = await import('../../campaign/jobs/sample.js');
  const sampler = samplerOf(options, seedOf(options.seed));
  return (whole) => narrowed(whole, sampler.draw(whole), sampler.confidence);
}

class Study {
  private readonly settings: Summary['options'];
  private readonly requests: readonly HardeningRequest[];
  private readonly seed: number;
  private readonly writer?: ResultWriter;
  private readonly warnings = new Set<string>();
  private readonly failures = new Map<string, InputError>();
  private readonly campaigns: Campaign[] = [];
  private readonly shard?: Shard;
  /** With a circuit for every shard, each takes whole ones, and need not synthesize the others. */
  private readonly dealsCircuits: boolean;
  private readonly parts: CampaignPart[] = [];

  constructor(
    private readonly options: RunOptions,
    private readonly narrow: Narrower,
  ) {
    const { circuits, traces, out, format, signal } = options;
    const { hardenings } = (this.settings = settingsOf(options));
    this.seed = seedOf(options.seed);
    this.requests = hardenings.map(parseHardening);
    this.shard = shardOf(options);
    this.dealsCircuits = this.shard !== undefined && circuits.length >= this.shard.count;
    const hasSums = this.shard !== undefined;
    const inputs = [...traces, options.faults ?? []].flat();
    if (out !== undefined)
      this.writer = new ResultWriter(out, { circuits, traces, hardenings, inputs, format, hasSums }, signal);
  }

  async run(executor: CountingExecutor): Promise<Summary> {
    this.checkEarlierResults();
    const circuits = await this.prepareCircuits(executor);
    this.writer?.spareFilesOf(circuits);
    const jobs: Job[] = [];
    for (const trace of this.options.traces)
      jobs.push(...(await this.jobsFor(trace, circuits.filter(this.isSound))));
    const sound = circuits.filter(this.isSound);
    try {
      await this.runJobs(
        sound.flatMap((circuit) => jobs.filter(({ prepared }) => prepared === circuit)),
        executor,
      );
      const summary: Summary = {
        ...summaryHead('run', { yosys: YOSYS_VERSION }),
        options: this.settings,
        seed: this.seed,
        circuits: circuits.filter(this.isSound).map(describeCircuit),
        traces: [
          ...new Map(
            jobs.map(({ trace, loaded }) => [trace, { workload: trace, sha256: loaded.sha256 }]),
          ).values(),
        ],
        campaigns: this.campaigns,
        failures: this.options.circuits.flatMap((circuit) => {
          const failure = this.failures.get(circuit);
          return failure ? { circuit, error: failure.message } : [];
        }),
        tasks: executor.tasks,
        warnings: [...this.warnings],
        ...(this.shard && { shard: this.describeShard(this.shard) }),
      };
      await this.writer?.finish(summary);
      return summary;
    } finally {
      this.writer?.close();
    }
  }

  /** Only under the folder's lock is it certain what is there. */
  private checkEarlierResults(): void {
    const { settings: options, shard } = this;
    const { circuits, traces, out, replace } = this.options;
    const campaigns = campaignsOf(circuits, traces, options.hardenings);
    if (out !== undefined && !replace) checkNothingLost(out, 'run', { campaigns, options, shard });
  }

  private describeShard(shard: Shard): RunShard {
    const { circuits, traces, format } = this.options;
    return { ...shard, circuits, traces, format, campaigns: this.parts };
  }

  /** Each job starts the deal at another shard, so that jobs of few slices do not all go to the first. */
  private slicesOf(circuit: string, trace: string): Job['takes'] {
    if (!this.shard || this.dealsCircuits) return undefined;
    const { circuits, traces } = this.options;
    const job = circuits.indexOf(circuit) * traces.length + traces.indexOf(trace);
    return (slice) => isDealt(this.shard, job + slice);
  }

  private readonly isSound = ({ name }: PreparedCircuit): boolean => !this.failures.has(name);

  /** Bad input ends these circuits, and the whole run only if it was the last of them. */
  private fail(names: readonly string[], error: unknown): undefined {
    if (!(error instanceof InputError)) throw error;
    for (const name of names) if (!this.failures.has(name)) this.failures.set(name, error);
    if (this.failures.size === this.options.circuits.length)
      throw this.failures.get(this.options.circuits[0]);
    return undefined;
  }

  private async prepareCircuits(executor: Executor): Promise<PreparedCircuit[]> {
    const names = this.options.circuits.filter((_, at) => !this.dealsCircuits || isDealt(this.shard, at));
    const circuits: PreparedCircuit[] = [];
    const prepare = async (name: string): Promise<PreparedCircuit | undefined> => {
      try {
        const prepared = this.narrow(
          await prepareCircuit(name, this.options, executor, this.options.faultModel),
        );
        admit(prepared, this.requests, this.settings.golden);
        return prepared;
      } catch (error) {
        return this.fail([name], error);
      }
    };
    let done = 0;
    const report = (): void =>
      this.options.onProgress?.({ stage: 'prepare', done: done / names.length, label: names[done++] ?? '' });
    report();
    for await (const prepared of inOrder(names, () => executor.capacity, prepare)) {
      if (prepared) circuits.push(prepared);
      this.warn(prepared?.warnings ?? []);
      report();
    }

    const mute = circuits.filter(
      ({ circuit }) => !circuit.alarms && this.settings.hardenings.includes('alarms'),
    );
    // Another shard may have a circuit with alarms.
    if (mute.length === circuits.length && names.length === this.options.circuits.length) {
      throw new InputError(
        '--harden alarms: no circuit has an alarm. List its outputs under "alarms" in a design file.',
      );
    }
    this.warn(mute.map(({ name }) => `${name} has no alarms, so --harden alarms flags nothing in it.`));
    return circuits;
  }

  private async jobsFor(trace: string, circuits: readonly PreparedCircuit[]): Promise<Job[]> {
    const { pairs, swap, signals, signal, format } = this.options;
    const { red, golden, energy } = this.settings;
    const formats = circuits.map(({ circuit }) => operandFormat(circuit));
    let workloads: LoadedWorkload[];
    try {
      workloads = await loadWorkloads(trace, formats, { seed: this.seed, pairs, swap, signals, signal });
    } catch (error) {
      // The trace may fit some circuits and not others. Only a pipe cannot be read again to find out.
      const groups = [...groupBy(circuits, ({ circuit }) => JSON.stringify(operandFormat(circuit))).values()];
      if (groups.length === 1 || isPipe(trace))
        return (
          this.fail(
            circuits.map(({ name }) => name),
            error,
          ) ?? []
        );
      const jobs: Job[] = [];
      for (const group of groups) jobs.push(...(await this.jobsFor(trace, group)));
      return jobs;
    }
    this.warn(workloads.flatMap(({ warnings }) => warnings));
    const shared = {
      trace,
      requests: this.requests,
      red,
      golden,
      energy,
      withStatistics: format === 'finjenv',
    };
    return circuits.map((prepared, at) => ({
      ...shared,
      prepared,
      loaded: workloads[at],
      takes: this.slicesOf(prepared.name, trace),
    }));
  }

  private async runJobs(jobs: readonly Job[], executor: Executor): Promise<void> {
    const effortOf = ({ prepared, loaded }: Job): number =>
      prepared.faults.faults.length * loaded.workload.size;
    const effort = jobs.reduce((sum, job) => sum + effortOf(job), 0);
    let done = 0;
    const advance = (job: Job, share: number): void => {
      done += (share * effortOf(job)) / effort;
      this.options.onProgress?.({
        stage: 'simulate',
        done: Math.min(1, done),
        label: `${job.prepared.name} on ${job.trace}`,
      });
    };
    if (jobs.length > 0) advance(jobs[0], 0);
    this.writer?.open();

    const finishing = inOrder(
      jobs,
      (job) => jobsAtOnce(job, executor),
      async (job) => {
        const running = runJob(job, executor, (share) => advance(job, share));
        return { job, finished: await running.catch((error) => this.fail([job.prepared.name], error)) };
      },
    );
    for await (const { job, finished } of finishing)
      if (finished) await (this.shard ? this.recordPart(job, finished) : this.record(job, finished));
  }

  private async recordPart(job: Job, finished: FinishedJob): Promise<void> {
    const { writePart } = await import('./part.js');
    this.warn(finished.warnings);
    for (const hardening of this.requests.keys()) {
      const summed = finished.summed(hardening);
      this.warn(summed.warnings);
      this.parts.push(await writePart(job, summed, finished.covered(), this.writer as ResultWriter));
    }
  }

  private async record(
    { prepared: { circuit, faults }, loaded: { workload } }: Job,
    finished: FinishedJob,
  ): Promise<void> {
    this.warn(finished.warnings);
    for (const hardening of this.requests.keys()) {
      const { figures, metrics, statistics, warnings } = await finished.campaign(hardening);
      this.warn(warnings);
      const rows = faultRows(faults, metrics, workload);
      const files = await this.writer?.add(figures, sourcesOf(circuit, faults, workload), rows, statistics);
      const campaign = { ...figures, ...(files ?? NO_FILES) };
      this.campaigns.push(campaign);
      this.options.onCampaign?.(
        campaign,
        Array.from({ length: rows.length }, (_, row) => rows.at(row)),
      );
    }
  }

  private warn(warnings: readonly string[]): void {
    for (const warning of warnings) {
      if (!this.warnings.has(warning)) this.options.onWarning?.(warning);
      this.warnings.add(warning);
    }
  }
}

/**
 * While one job's figures are worked out and written, the threads have the next one's tasks. A small job has
 * too few for all threads, so more of those run together.
 */
function jobsAtOnce({ prepared, loaded }: Job, { capacity }: Executor): number {
  const slices = Math.max(1, Math.ceil(prepared.faults.faults.length / FAULTS_PER_TASK));
  return Math.max(2, Math.ceil((2 * capacity) / (slices * stimulusCount(loaded.workload))));
}

function isPipe(trace: string): boolean {
  return trace === '-' || (existsSync(trace) && !statSync(trace).isFile());
}
