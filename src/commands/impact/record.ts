// The circuit's side of `impact`: ordinary campaigns on the operands that the position meets, and the result folder.
import { operandFormat } from '../../gates/circuit/circuit.js';
import type { CountingExecutor } from '../../base/executor/executor.js';
import type { FaultList } from '../../gates/faults/list.js';
import { type Hardening, type HardeningRequest, parseHardening } from '../../gates/metrics/hardening.js';
import { YOSYS_VERSION } from '../../base/package.js';
import { faultRows } from '../../campaign/results/faults.js';
import {
  type FaultImpact,
  type HardeningImpact,
  type ImpactSettings,
  type ImpactShard,
  type ImpactSummary,
  type NetworkSummary,
  type Outcome,
  type OutcomesPart,
  impactCsv,
  IMPACT_FILE,
} from '../../campaign/results/impact.js';
import { type Campaign, hardeningOf, NO_FILES, type Summary } from '../../campaign/results/summary.js';
import { campaignsOf, checkNothingLost } from '../../base/store/replace.js';
import { shardOf } from '../../base/store/shard.js';
import { ResultWriter, sourcesOf, stemsOf } from '../../campaign/results/write.js';
import { seedOf } from '../../base/seed.js';
import { workloadOf } from '../../gates/workload/tally.js';
import { admit } from '../../campaign/jobs/admit.js';
import { describeCircuit } from '../../campaign/jobs/describe.js';
import { runJob } from '../../campaign/jobs/job.js';
import { hardeningImpact } from './means.js';
import { type RunOptions, settingsOf } from '../../campaign/jobs/options.js';
import type { PreparedCircuit } from '../../campaign/jobs/prepare.js';
import { narrowed, type Subset } from '../../campaign/jobs/sample.js';
import { summaryHead } from '../../base/store/summary.js';

/** The name of the workload in the campaigns. */
const WORKLOAD = 'network';

export interface ImpactStudy {
  /** With every fault class of the circuit; `subset` picks from them. */
  readonly prepared: PreparedCircuit;
  /** If not all are to run. */
  readonly subset?: Subset;
  /** What the position meets in the fault-free network. Never swapped: `options.swap` does that. */
  readonly operands: Iterable<{
    readonly weight: number;
    readonly activation: number;
    readonly count: number;
  }>;
  /** The user's: `hardenings`, `swap`, `seed`, `out`, `signal`, `onWarning` and those of the circuit are read. */
  readonly options: Omit<
    RunOptions,
    'circuits' | 'traces' | 'pairs' | 'format' | 'onProgress' | 'onCampaign'
  > & { readonly model?: string; readonly fault?: readonly string[] };
  /** Added to the summary's `options`. */
  readonly settings: ImpactSettings;
}

export interface Measured {
  readonly network: NetworkSummary;
  /** For each hardening; the faults in the order of the list that `measure` was given. A shard lacks some. */
  readonly outcomes: readonly {
    readonly faultFree: Outcome;
    readonly faults: readonly (Outcome | undefined)[];
  }[];
  /** Of further tools, such as the inference runtime. */
  readonly versions?: Readonly<Record<string, string>>;
  /** For the summary; they are not passed to `onWarning` again. */
  readonly warnings?: readonly string[];
}

export interface RecordedImpact {
  readonly summary: ImpactSummary;
  /** For each hardening, the rows of its file. */
  readonly faults: readonly (readonly FaultImpact[])[];
}

/** Refuses bad hardenings and a folder that is in the way. `recordImpact` does too, but only after the tracing. */
export function checkImpact(prepared: PreparedCircuit, options: ImpactStudy['options']): void {
  begin(prepared, options);
}

/** Runs the campaigns, calls `measure` with the faults and the hardenings (their bounds resolved), and writes `out`. */
export async function recordImpact(
  { prepared: whole, subset, operands, options, settings }: ImpactStudy,
  executor: CountingExecutor,
  measure: (faults: FaultList, hardenings: readonly Hardening[]) => Promise<Measured>,
): Promise<RecordedImpact> {
  const prepared = narrowed(whole, subset, settings.confidence);
  const { circuit, faults } = prepared;
  const { ofRun, requests, writer } = begin(prepared, options);
  const shard = shardOf(options);
  const pairs = Array.from(operands, ({ weight, activation, count }) => ({
    operands: (ofRun.swap ? [activation, weight] : [weight, activation]).map(BigInt),
    count,
  }));
  const workload = workloadOf(operandFormat(circuit), pairs);
  const loaded = { workload, coverage: 1, sha256: null, warnings: [] };
  const job = { ...ofRun, prepared, trace: WORKLOAD, loaded, requests, withStatistics: false };
  try {
    writer?.open();
    const finished = await runJob(job, executor, () => undefined);
    const runs = await Promise.all(requests.map((_, at) => finished.campaign(at)));
    const warnings = [...finished.warnings, ...runs.flatMap((run) => run.warnings)];
    for (const warning of warnings) options.onWarning?.(warning);
    const hardenings = runs.map(({ figures }) => hardeningOf(figures));
    const measured = await measure(faults, hardenings);

    const campaigns: Campaign[] = [];
    const impacts: HardeningImpact[] = [];
    const parts: OutcomesPart[] = [];
    const rowsOf: FaultImpact[][] = [];
    for (const [at, { figures, metrics }] of runs.entries()) {
      const rows = faultRows(faults, metrics, workload);
      const { hardening } = figures;
      const files = await writer?.add(figures, sourcesOf(circuit, faults, workload), rows);
      campaigns.push({ ...figures, ...(files ?? NO_FILES) });

      const { faultFree, faults: found } = measured.outcomes[at];
      const own = [...found.keys()].filter((row) => found[row]);
      const outcomes = found.filter((outcome) => outcome !== undefined);
      const ownRows = { length: own.length, at: (row: number) => rows.at(own[row]) };
      const { outcomesFile, mergedFile } = impactFilesOf(ofRun.hardenings)[at];
      if (shard && writer) {
        await writer.stage(outcomesFile, impactCsv(ownRows, outcomes, hardening));
        parts.push({ faultFree, outcomesFile, rows: ownRows.length, mergedFile });
      } else {
        await writer?.stage(mergedFile, impactCsv(rows, outcomes, hardening));
        const impactFile = writer ? mergedFile : null;
        impacts.push(
          hardeningImpact({ hardening, impactFile, faultFree }, outcomes, faults.classSizes, prepared.sample),
        );
      }
      rowsOf.push(
        outcomes.map(({ accuracy, sdc1 }, row) => {
          const { site, stuck, classSize, block } = ownRows.at(row);
          return { site, stuck, accuracy, sdc1, classSize, block };
        }),
      );
    }
    const ofShard: ImpactShard | undefined = shard && { ...shard, outcomes: parts };
    const summary: ImpactSummary = {
      ...summaryHead('impact', { yosys: YOSYS_VERSION, ...measured.versions }),
      options: { ...ofRun, ...settings },
      seed: seedOf(options.seed),
      network: measured.network,
      subset: subset && { kind: subset.kind, classes: faults.faults.length, of: whole.faults.faults.length },
      impacts,
      circuits: [describeCircuit(prepared)],
      traces: [{ workload: WORKLOAD, sha256: null }],
      campaigns,
      failures: [],
      tasks: executor.tasks,
      warnings: [...new Set([...prepared.warnings, ...warnings, ...(measured.warnings ?? [])])],
      ...(ofShard && { shard: ofShard }),
    };
    await writer?.finish(summary);
    return { summary, faults: rowsOf };
  } finally {
    writer?.close();
  }
}

function begin(
  prepared: PreparedCircuit,
  options: ImpactStudy['options'],
): { ofRun: Summary['options']; requests: HardeningRequest[]; writer?: ResultWriter } {
  const names = { circuits: [prepared.name], traces: [WORKLOAD] };
  const ofRun = settingsOf({ ...options, ...names });
  const requests = ofRun.hardenings.map(parseHardening);
  admit(prepared, requests, ofRun.golden);
  const { out, model, signal } = options;
  if (out === undefined) return { ofRun, requests };

  const { hardenings } = ofRun;
  const shard = shardOf(options);
  const inputs = [options.faults ?? []].flat();
  const extraFiles = impactFilesOf(hardenings).map((files) =>
    shard ? files.outcomesFile : files.mergedFile,
  );
  const given = { ...names, hardenings, inputs, command: 'impact', extraFiles };
  const writer = new ResultWriter(out, given, signal);
  writer.spareFilesOf([prepared]);
  const campaigns = campaignsOf(names.circuits, names.traces, hardenings);
  const scope = { campaigns, options: { ...ofRun, model }, shard, subset: options.fault?.length };
  if (!options.replace) checkNothingLost(out, 'impact', scope);
  return { ofRun, requests, writer };
}

/** A file for each hardening, so that impact.csv has one row for each fault however many there are. */
function impactFilesOf(hardenings: readonly string[]): Pick<OutcomesPart, 'outcomesFile' | 'mergedFile'>[] {
  return [...stemsOf(hardenings).values()].map((stem, at) => ({
    outcomesFile: `outcomes/${stem}.csv`,
    mergedFile: at === 0 ? IMPACT_FILE : `impact/${stem}.csv`,
  }));
}
