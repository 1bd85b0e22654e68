// What the steps of a run share.
import { type RunOptions, settingsOf } from '../../campaign/jobs/options.js';
import type { Summary } from '../../campaign/results/summary.js';
import { type HardeningRequest, parseHardening } from '../../gates/metrics/hardening.js';
import { type Shard, shardOf, isDealt } from '../../base/store/shard.js';
import { Warnings } from '../../base/warnings.js';
import { Failures } from './failures.js';
import { seedOf } from '../../base/seed.js';
import type { Job } from '../../campaign/jobs/job.js';

export interface Study {
  readonly options: RunOptions;
  readonly settings: Summary['options'];
  readonly requests: readonly HardeningRequest[];
  readonly seed: number;
  readonly shard?: Shard;
  readonly warnings: Warnings;
  readonly failures: Failures;
}

/** Refuses bad options. */
export function studyOf(options: RunOptions): Study {
  const settings = settingsOf(options);
  return {
    options,
    settings,
    seed: seedOf(options.seed),
    requests: settings.hardenings.map(parseHardening),
    shard: shardOf(options),
    warnings: new Warnings(options.onWarning),
    failures: new Failures(options.circuits),
  };
}

/** With a circuit for every shard, each takes whole ones, and need not synthesize the others. */
const dealsCircuits = ({ shard, options }: Study): boolean => options.circuits.length >= (shard?.count ?? 1);

export function ownCircuits(study: Study): string[] {
  return study.options.circuits.filter((_, at) => !dealsCircuits(study) || isDealt(study.shard, at));
}

/** Each job starts the deal at another shard, so that jobs of few slices do not all go to the first. */
export function ownSlices(study: Study, circuit: string, trace: string): Job['takes'] {
  if (dealsCircuits(study)) return undefined;
  const { circuits, traces } = study.options;
  const job = circuits.indexOf(circuit) * traces.length + traces.indexOf(trace);
  return (slice) => isDealt(study.shard, job + slice);
}
