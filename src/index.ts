// The public library. docs/commands.md lists every name, and a test holds the two together.
// Each function checks what it is given, by the declarations that the command line takes its flags from.
import { run as uncheckedRun } from './commands/run/run.js';
import { synth as uncheckedSynth } from './commands/synth/synth.js';
import { MEASURE_NAMES } from './campaign/compare/measures.js';
import { picksOf as uncheckedPicksOf } from './campaign/compare/picks.js';
import { standingsOf as uncheckedStandingsOf } from './campaign/compare/standings.js';
import { impact as uncheckedImpact } from './commands/impact/impact.js';
import { inject as uncheckedInject } from './commands/inject/inject.js';
import { plan as uncheckedPlan } from './commands/plan/plan.js';
import { resilience as uncheckedResilience } from './commands/resilience/resilience.js';
import { trace as uncheckedTrace } from './commands/trace/trace.js';
import { explain as uncheckedExplain } from './commands/explain/explain.js';
import { checked, checkArgument } from './base/options/checked.js';
import { PROVE, RUN, SELFTEST, SYNTH } from './app/options/circuits.js';
import { IMPACT, INJECT, PLAN, RESILIENCE, TRACE } from './app/options/networks.js';
import { EXPLAIN, MERGE, REPORT, summaryOfCampaigns, WORKER } from './app/options/results.js';
import { TRANSIENT } from './app/options/transient.js';
import { oneOf, text, texts } from './base/options/values.js';
import { prove as uncheckedProve } from './commands/prove/prove.js';
import { selftest as uncheckedSelftest } from './commands/selftest/selftest.js';
import { report as uncheckedReport } from './commands/report/report.js';
import { openResults as uncheckedOpenResults } from './campaign/results/read.js';
import { merge as uncheckedMerge } from './commands/merge/merge.js';
import { transient as uncheckedTransient } from './commands/transient/transient.js';
import { worker as uncheckedWorker } from './app/worker/worker.js';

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

export type { CircuitPick } from './campaign/compare/picks.js';
export type { Progress } from './base/hooks.js';
export type { RunOptions } from './campaign/jobs/options.js';
export type { SynthOptions, SynthResult } from './commands/synth/synth.js';
export type { TraceOptions, TraceResult } from './commands/trace/trace.js';
export { InputError } from './base/errors.js';
export type { ImpactOptions, ImpactResult } from './commands/impact/impact.js';
export type { ResilienceOptions } from './commands/resilience/resilience.js';
export type { ResilienceSummary } from './commands/resilience/folder.js';
export type { InjectResult, InjectSummary } from './commands/inject/folder.js';
export type { InjectOptions } from './commands/inject/inject.js';
export type { Plan, PlanOptions } from './commands/plan/plan.js';
export type { ExplainOptions, Explanation } from './commands/explain/explain.js';
export type { MeasureName } from './campaign/compare/measures.js';
export type { Standing } from './campaign/compare/standings.js';
export type { ProveOptions, ProveResult } from './commands/prove/prove.js';
export type { SelftestOptions, SelftestResult } from './commands/selftest/selftest.js';
export type { Report, ReportOptions } from './commands/report/report.js';
export type { FaultResult } from './campaign/results/faults.js';
export type { ClassMember, Results } from './campaign/results/read.js';
export type { CircuitSummary } from './campaign/results/circuit-summary.js';
export type { Campaign, Summary } from './campaign/results/summary.js';
export type { TransientOptions, TransientResult } from './commands/transient/transient.js';
export type { MergeOptions } from './base/store/shard-set.js';
export type { Merged } from './commands/merge/merge.js';
export type { WorkerEvent, WorkerOptions, WorkerSummary } from './app/worker/worker.js';
