// The circuit's side of `impact`: ordinary campaigns, on the operands that the position meets in the network.
import type { Executor } from '../../base/executor/task.js';
import { admit } from '../../campaign/jobs/admit.js';
import { type FinishedCampaign, runJob } from '../../campaign/jobs/job.js';
import { type RunOptions, settingsOf } from '../../campaign/jobs/options.js';
import type { PreparedCircuit } from '../../campaign/jobs/prepare.js';
import type { Summary } from '../../campaign/results/summary.js';
import { signatureOf } from '../../gates/circuit/circuit.js';
import { parseHardening } from '../../gates/metrics/hardening.js';
import { workloadOf } from '../../gates/workload/tally.js';
import type { Workload } from '../../gates/workload/workload.js';
import { type TableWidth, LOWEST_WEIGHT, lowestActivation } from './products/multiplier.js';

/** The name of the workload in the campaigns. */
export const WORKLOAD = 'network';

/** The options of `run` that `impact` has too. */
export type CampaignOptions = Omit<
  RunOptions,
  'circuits' | 'traces' | 'pairs' | 'signals' | 'format' | 'golden' | 'faultModel' | 'onCampaign'
>;

export interface Campaigns {
  readonly prepared: PreparedCircuit;
  readonly workload: Workload;
  /** One for each hardening. */
  readonly runs: readonly FinishedCampaign[];
  readonly warnings: readonly string[];
}

/** Refuses hardenings that this circuit cannot take. */
export function campaignSettings(prepared: PreparedCircuit, options: CampaignOptions): Summary['options'] {
  const settings = settingsOf({ ...options, circuits: [prepared.name], traces: [WORKLOAD] });
  admit(prepared, settings.hardenings.map(parseHardening), settings.golden);
  return settings;
}

/** `counts` says how often the circuit meets each product of a table with so many columns. */
export async function runCampaigns(
  prepared: PreparedCircuit,
  settings: Summary['options'],
  { counts, columns }: { counts: Float64Array; columns: TableWidth },
  executor: Executor,
): Promise<Campaigns> {
  const pairs = [];
  for (const [at, count] of counts.entries()) {
    if (count === 0) continue;
    const weight = BigInt(LOWEST_WEIGHT + Math.floor(at / columns));
    const activation = BigInt(lowestActivation(columns) + (at % columns));
    pairs.push({ operands: settings.swap ? [activation, weight] : [weight, activation], count });
  }
  const workload = workloadOf(signatureOf(prepared.circuit), pairs);
  const loaded = { workload, coverage: 1, sha256: null, warnings: [] };
  const requests = settings.hardenings.map(parseHardening);
  const job = { ...settings, prepared, trace: WORKLOAD, loaded, requests, withStatistics: false };
  const finished = await runJob(job, executor, () => undefined);
  const runs = await Promise.all(requests.map((_, at) => finished.campaign(at)));
  return { prepared, workload, runs, warnings: [finished, ...runs].flatMap(({ warnings }) => warnings) };
}
