// Puts the campaigns and the network's outcomes together, into the files and the parts of the summary.
import { campaignsOf, checkNothingLost } from '../../base/store/replace.js';
import type { Shard } from '../../base/store/shard.js';
import type { PreparedCircuit } from '../../campaign/jobs/prepare.js';
import { faultRows } from '../../campaign/results/faults.js';
import { type Campaign, NO_FILES, type Summary } from '../../campaign/results/summary.js';
import { ResultWriter, sourcesOf, stemsOf } from '../../campaign/results/write.js';
import { type Campaigns, WORKLOAD } from './campaigns.js';
import type { ImpactOptions } from './impact.js';
import { hardeningImpact } from './means.js';
import type { Measurement } from './measure.js';
import {
  type FaultImpact,
  type HardeningImpact,
  type ShardOutcomes,
  impactCsv,
  IMPACT_FILE,
} from '../../campaign/results/impact.js';

/** Each list has an entry for each hardening. A shard has `outcomes` in place of `impacts`. */
interface Recorded {
  readonly campaigns: Campaign[];
  readonly faults: FaultImpact[][];
  readonly impacts: HardeningImpact[];
  readonly outcomes: ShardOutcomes[];
}

/** Refuses a folder that is in the way, or whose results would be lost. */
export function writerOf(
  prepared: PreparedCircuit,
  settings: Summary['options'],
  shard: Shard | undefined,
  { out, model, fault, faults, replace, signal }: ImpactOptions,
): ResultWriter | undefined {
  if (out === undefined) return undefined;
  const [circuits, traces, { hardenings }] = [[prepared.name], [WORKLOAD], settings];
  const extraFiles = filesOf(hardenings).map((files) => (shard ? files.outcomesFile : files.mergedFile));
  const given = {
    circuits,
    traces,
    hardenings,
    inputs: [faults ?? []].flat(),
    command: 'impact',
    extraFiles,
  };
  const writer = new ResultWriter(out, given, signal);
  writer.spareFilesOf([prepared]);
  const campaigns = campaignsOf(circuits, traces, hardenings);
  const scope = { campaigns, options: { ...settings, model }, shard, subset: fault?.length };
  if (!replace) checkNothingLost(out, 'impact', scope);
  return writer;
}

export async function record(
  { prepared, workload, runs }: Campaigns,
  measured: Measurement,
  shard: Shard | undefined,
  writer?: ResultWriter,
): Promise<Recorded> {
  const recorded: Recorded = { campaigns: [], faults: [], impacts: [], outcomes: [] };
  const sources = sourcesOf(prepared.circuit, prepared.faults, workload);
  const names = filesOf(runs.map(({ figures }) => figures.hardening));
  for (const [at, { figures, metrics }] of runs.entries()) {
    const rows = faultRows(prepared.faults, metrics, workload);
    const files = await writer?.add(figures, sources, rows);
    recorded.campaigns.push({ ...figures, ...(files ?? NO_FILES) });

    const { faultFree, faults: outcomes } = measured.outcomes[at];
    const faults = outcomes.flatMap((outcome, row) => {
      if (!outcome) return [];
      const { site, stuck, classSize, block } = rows.at(row);
      return { site, stuck, ...outcome, classSize, block };
    });
    recorded.faults.push(faults);

    const { hardening } = figures;
    const { outcomesFile, mergedFile } = names[at];
    await writer?.stage(shard ? outcomesFile : mergedFile, impactCsv(faults, hardening));
    const impactFile = writer ? mergedFile : null;
    if (shard) recorded.outcomes.push({ faultFree, outcomesFile, rows: faults.length, mergedFile });
    else
      recorded.impacts.push(hardeningImpact({ hardening, impactFile, faultFree }, faults, prepared.sample));
  }
  return recorded;
}

/** A file for each hardening, so that impact.csv has one row for each fault however many there are. */
function filesOf(hardenings: readonly string[]): Pick<ShardOutcomes, 'outcomesFile' | 'mergedFile'>[] {
  return [...stemsOf(hardenings).values()].map((stem, at) => ({
    outcomesFile: `outcomes/${stem}.csv`,
    mergedFile: at === 0 ? IMPACT_FILE : `impact/${stem}.csv`,
  }));
}
