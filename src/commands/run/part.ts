import { faultMetrics } from '../../gates/metrics/fault.js';
import { faultRows } from '../../campaign/results/faults.js';
import type { CampaignPart } from '../../campaign/results/summary.js';
import { sumsCsv } from '../../campaign/results/sums.js';
import { type ResultWriter, sourcesOf } from '../../campaign/results/write.js';
import { rowOf } from '../../base/columns.js';
import type { Job, Summed } from '../../campaign/jobs/job.js';

/** Writes what a shard has of one campaign: the sums of the faults at the `covered` positions. */
export async function writePart(
  { prepared: { circuit, faults }, loaded: { workload } }: Job,
  { basis, sums, statistics }: Summed,
  covered: readonly number[],
  writer: ResultWriter,
): Promise<CampaignPart> {
  const own = covered.filter((row) => row < faults.faults.length);
  const named = faultRows(faults, faultMetrics(sums.faults, basis), workload);
  const csv = sumsCsv(own.length, (at) => {
    const row = own[at];
    return { row, fault: named.at(row), sums: rowOf(sums.faults, row), statistics: statistics?.[row] };
  });
  return {
    basis,
    spoiledOperations: covered.includes(faults.faults.length) ? sums.spoiledOperations : null,
    rows: own.length,
    ...(await writer.addSums(basis, sourcesOf(circuit, faults, workload), csv)),
  };
}
