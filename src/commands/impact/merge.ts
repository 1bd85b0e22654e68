// Merges the shards of `impact`. Each has the circuit's campaigns whole, and the outcomes of some faults.
import { hardeningImpact } from './means.js';
import { InputError, printable } from '../../base/errors.js';
import { writeResults } from '../../base/store/common.js';
import { faultFromRow } from '../../campaign/results/faults.js';
import {
  impactCsv,
  impactFromRow,
  type ImpactShard,
  type ImpactSummary,
} from '../../campaign/results/impact.js';
import { fileIn } from '../../base/store/stored.js';
import type { Summary } from '../../campaign/results/summary.js';
import { campaignFiles, checkSettings, commonSummary, copyWhole } from '../../campaign/jobs/merge.js';
import { checkAlike, type ShardFolder, type MergeOptions } from '../../base/store/shard-set.js';
import { faultText } from '../../gates/faults/names.js';

type ImpactPart = ShardFolder<ImpactSummary & { readonly shard: ImpactShard }>;

export async function mergeImpact(parts: readonly ImpactPart[], options: MergeOptions): Promise<Summary> {
  const [first] = parts;
  if (!first.summary.shard) return copyWhole(first, options);
  checkSettings(parts);
  checkAlike(parts, ({ network, subset, campaigns }) => [
    ['network', network],
    ['subset', subset],
    ...campaigns.map((campaign) => [campaign.hardening, campaign] as const),
  ]);

  const files: Record<string, Iterable<string | Uint8Array>> = campaignFiles(first);
  const impacts = first.summary.campaigns.map((campaign, at) => {
    const { hardening, faultsFile, sample } = campaign;
    const faults = first.rows(String(faultsFile), campaign.faults.simulated, faultFromRow);
    const found = parts.flatMap((part) => {
      const { outcomesFile, rows } = part.summary.shard.outcomes[at];
      return part.rows(outcomesFile, rows, impactFromRow);
    });
    const byName = new Map(found.map((outcome) => [faultText(outcome), outcome]));
    const outcomes = faults.flatMap((fault) => byName.get(faultText(fault)) ?? []);
    if (found.length !== faults.length || outcomes.length !== faults.length) {
      throw new InputError(
        `The shards do not hold each fault under ${printable(hardening)} once. Run them all with the same --fault and the same build of faultmeter.`,
      );
    }
    const { faultFree, mergedFile: impactFile } = first.summary.shard.outcomes[at];
    // Refuses a name that leads out of a folder.
    fileIn(first.folder, impactFile);
    files[impactFile] = impactCsv(outcomes, hardening);
    return hardeningImpact({ hardening, impactFile, faultFree }, outcomes, sample);
  });
  const summary = { ...commonSummary<ImpactSummary>(parts), impacts };
  await writeResults(options.out, summary, files, options.signal);
  return summary;
}
