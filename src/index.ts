// The public library. docs/commands.md lists every name, and a test holds the two together.
// Each function checks what it is given, by the declarations that the command line takes its flags from.
import { run as uncheckedRun } from './campaign/run.js';
import { synth as uncheckedSynth } from './campaign/synth.js';
import { MEASURE_NAMES } from './compare/measures.js';
import { picksOf as uncheckedPicksOf } from './compare/picks.js';
import { standingsOf as uncheckedStandingsOf } from './compare/standings.js';
import { impact as uncheckedImpact } from './dnn/impact/impact.js';
import { inject as uncheckedInject } from './dnn/inject/inject.js';
import { plan as uncheckedPlan } from './dnn/plan/plan.js';
import { resilience as uncheckedResilience } from './dnn/resilience/resilience.js';
import { trace as uncheckedTrace } from './dnn/trace/trace.js';
import { explain as uncheckedExplain } from './explain/explain.js';
import { checked, checkArgument } from './options/checked.js';
import { PROVE, RUN, SELFTEST, SYNTH } from './options/circuits.js';
import { IMPACT, INJECT, PLAN, RESILIENCE, TRACE } from './options/networks.js';
import { EXPLAIN, MERGE, REPORT, summaryOfCampaigns, WORKER } from './options/results.js';
import { TRANSIENT } from './options/transient.js';
import { oneOf, text, texts } from './options/values.js';
import { prove as uncheckedProve } from './proofs/prove.js';
import { selftest as uncheckedSelftest } from './proofs/selftest.js';
import { report as uncheckedReport } from './report/report.js';
import { openResults as uncheckedOpenResults } from './results/read.js';
import { merge as uncheckedMerge } from './shards/merge.js';
import { transient as uncheckedTransient } from './transient/transient.js';
import { worker as uncheckedWorker } from './worker/worker.js';

export const run = checked('run', uncheckedRun, {}, RUN);
export const synth = checked('synth', uncheckedSynth, { circuit: text }, SYNTH);
export const prove = checked('prove', uncheckedProve, { circuit: text }, PROVE);
export const selftest = checked('selftest', uncheckedSelftest, { circuit: text }, SELFTEST);
export const transient = checked('transient', uncheckedTransient, { circuit: text }, TRANSIENT);
export const trace = checked('trace', uncheckedTrace, { model: text }, TRACE);
export const impact = checked('impact', uncheckedImpact, { circuit: text }, IMPACT);
export const plan = checked('plan', uncheckedPlan, {}, PLAN);
export const inject = checked('inject', uncheckedInject, { model: text }, INJECT);
export const resilience = checked('resilience', uncheckedResilience, { models: texts }, RESILIENCE);
export const report = checked('report', uncheckedReport, { folder: text }, REPORT);
export const explain = checked('explain', uncheckedExplain, { folder: text, fault: text }, EXPLAIN);
export const worker = checked('worker', uncheckedWorker, {}, WORKER);
export const merge = checked('merge', uncheckedMerge, { folders: texts }, MERGE);

export const openResults: typeof uncheckedOpenResults = async (folder) =>
  uncheckedOpenResults(checkArgument('openResults', 'folder', text, folder));

export const standingsOf: typeof uncheckedStandingsOf = (summary, metric) =>
  uncheckedStandingsOf(
    checkArgument('standingsOf', 'summary', summaryOfCampaigns, summary),
    metric === undefined ? metric : checkArgument('standingsOf', 'metric', oneOf(MEASURE_NAMES), metric),
  );

export const picksOf: typeof uncheckedPicksOf = (summary) =>
  uncheckedPicksOf(checkArgument('picksOf', 'summary', summaryOfCampaigns, summary));

export type { CircuitPick } from './compare/picks.js';
export type { Progress, RunOptions } from './campaign/options.js';
export type { SynthOptions, SynthResult } from './campaign/synth.js';
export type { TraceOptions, TraceResult } from './dnn/trace/trace.js';
export { InputError } from './errors.js';
export type { ImpactOptions, ImpactResult } from './dnn/impact/impact.js';
export type { ResilienceOptions } from './dnn/resilience/resilience.js';
export type { ResilienceSummary } from './dnn/resilience/folder.js';
export type { InjectResult, InjectSummary } from './dnn/inject/folder.js';
export type { InjectOptions } from './dnn/inject/inject.js';
export type { Plan, PlanOptions } from './dnn/plan/plan.js';
export type { ExplainOptions, Explanation } from './explain/explain.js';
export type { MeasureName } from './compare/measures.js';
export type { Standing } from './compare/standings.js';
export type { ProveOptions, ProveResult } from './proofs/prove.js';
export type { SelftestOptions, SelftestResult } from './proofs/selftest.js';
export type { Report, ReportOptions } from './report/report.js';
export type { FaultResult } from './results/faults.js';
export type { ClassMember, Results } from './results/read.js';
export type { CircuitSummary } from './results/circuit-summary.js';
export type { Campaign, Summary } from './results/summary.js';
export type { TransientOptions, TransientResult } from './transient/transient.js';
export type { Merged, MergeOptions } from './shards/merge.js';
export type { WorkerEvent, WorkerOptions, WorkerSummary } from './worker/worker.js';
