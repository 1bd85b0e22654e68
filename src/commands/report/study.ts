// Reads a result folder into what the page shows. Each campaign's faults are dropped once they are summed up.
import { FIDELITIES } from '../../campaign/compare/kinds.js';
import { type Measure, MEASURES, type RankName } from '../../campaign/compare/measures.js';
import { type CircuitPick, picksOf } from '../../campaign/compare/picks.js';
import type { FaultResult } from '../../campaign/results/faults.js';
import { isImpact } from '../../campaign/results/impact.js';
import { impactsOf, type Results } from '../../campaign/results/read.js';
import type { Campaign, Summary } from '../../campaign/results/summary.js';
import type { Assessment, Effect } from './safety/assessment.js';
import { type Comparison, comparisonsOf, measureOf } from './comparison.js';
import { type NetworkFindings, networkFindingsOf, type NetworkStudy } from './impact/study.js';
import { type Curve, survival } from './plots/curves.js';
import { COLOURS } from '../../base/page/plots/draw.js';
import type { SafetyOptions } from './safety/options.js';
import { assessor } from './safety/assessor.js';
import { groupBy, sumOf } from '../../base/lists.js';

export const WORST_FAULTS = 15;
const PLOTTED_CIRCUITS = 12;

export type Findings = Assessment & {
  readonly worst: readonly FaultResult[];
  readonly berSurvival: Curve['points'];
};

export interface Study {
  readonly folder: string;
  readonly results: Results;
  readonly summary: Summary;
  readonly options: SafetyOptions;
  readonly rank: RankName;
  readonly measure: Measure;
  /** These go by risk, whatever the ranking does. */
  readonly picks: readonly CircuitPick[];
  /** The hardening under which circuits are compared: `none` if it was run. */
  readonly baseline: string;
  readonly comparisons: readonly Comparison[];
  /** In the order of the campaigns. */
  readonly assessments: readonly Assessment[];
  readonly findings: readonly Findings[];
  /** Those that the plots have room for. The tables hold all. */
  readonly plotted: readonly Findings[];
  /** The campaigns that the verdict speaks of: for each kind, the first by risk on its first workload. */
  readonly leaders: readonly Findings[];
  /** For a folder of `impact`. */
  readonly network?: NetworkStudy;
  readonly warnings: readonly string[];
}

export async function studyOf(
  folder: string,
  results: Results,
  options: SafetyOptions,
  rank: RankName,
): Promise<Study> {
  const { summary } = results;
  const safety = await assessor(folder, results, options);
  const assessments: Assessment[] = [];
  const findings: Findings[] = [];
  const inNetwork: NetworkFindings[] = [];
  for (const campaign of summary.campaigns) {
    const faults = await results.faults(campaign);
    const assessment = await safety.assess(campaign, faults);
    assessments.push(assessment);
    if (isImpact(summary))
      inNetwork.push(
        networkFindingsOf(summary, campaign, faults, await impactsOf(results, campaign, faults)),
      );
    findings.push({
      ...assessment,
      worst: worstOf(faults),
      berSurvival: survival(faults.map(({ ber }) => ber)),
    });
  }
  const hardenings = namesOf(findings, 'hardening');
  const baseline = hardenings.includes('none') ? 'none' : hardenings[0];
  const measure = measureOf(rank, assessments);
  const comparisons = comparisonsOf(summary, measure);
  const firstOfEachKind = (all: readonly Comparison[]): Comparison['entries'][] => {
    const compared = all.filter(({ hardening }) => hardening === baseline);
    return [...groupBy(compared, ({ kind }) => kind).values()].map(([{ entries }]) => entries);
  };
  return {
    folder,
    results,
    summary,
    options,
    rank,
    measure,
    picks: picksOf(summary),
    baseline,
    comparisons,
    assessments,
    findings,
    plotted: plottedOf(findings, firstOfEachKind(comparisons).flat()),
    leaders: firstOfEachKind(comparisonsOf(summary, MEASURES.risk))
      .map(([best]) => best)
      .sort((x, y) => FIDELITIES.indexOf(x.fidelity) - FIDELITIES.indexOf(y.fidelity))
      .map(({ campaign }) => findings[summary.campaigns.indexOf(campaign)]),
    network: isImpact(summary)
      ? { summary, findings: inNetwork, baseline: inNetwork[hardenings.indexOf(baseline)] }
      : undefined,
    warnings: [...new Set([...results.warnings, ...summary.warnings, ...safety.warnings])],
  };
}

/** The distinct circuits, workloads or hardenings, in the order of the arguments. */
export function namesOf(
  rows: readonly { campaign: Campaign }[],
  key: 'circuit' | 'workload' | 'hardening',
): string[] {
  return [...new Set(rows.map(({ campaign }) => campaign[key]))];
}

export function titleOf({ circuit, workload, hardening, drawnAddends }: Campaign): string {
  return `${circuit} on ${workload}${drawnAddends ? ' (random addends)' : ''}${hardening === 'none' ? '' : ` with ${hardening}`}`;
}

/** The share of all the circuit's faults. */
export function faultsWith({ blocks }: Assessment, effect: Effect): number {
  return sumOf(blocks, ({ effects }) => effects[effect]) / sumOf(blocks, ({ faults }) => faults);
}

/** The same campaign without hardening, if that was run. */
export function unhardened(
  { findings }: Study,
  { campaign: { circuit, workload } }: Findings,
): Findings | undefined {
  return findings.find(
    ({ campaign }) =>
      campaign.hardening === 'none' && campaign.circuit === circuit && campaign.workload === workload,
  );
}

/** The worst by WED, by weighted MED, and by the WED that a checker misses. */
export function worstOf(faults: readonly FaultResult[]): FaultResult[] {
  const top = (size: (fault: FaultResult) => number | bigint): FaultResult[] =>
    faults
      .filter((fault) => size(fault) > 0)
      .sort((x, y) => Number(size(x) < size(y)) - Number(size(x) > size(y)) || y.wmed - x.wmed)
      .slice(0, WORST_FAULTS);
  const missed = top(({ detection }) => detection?.undetectedWed ?? 0);
  return [...new Set([...top(({ wed }) => wed), ...top(({ wmed }) => wmed), ...missed])];
}

function plottedOf(findings: readonly Findings[], ranking: Comparison['entries']): Findings[] {
  const frontFirst = ranking.toSorted((x, y) => Number(y.isOnFront) - Number(x.isOnFront));
  const circuits = namesOf(frontFirst, 'circuit').slice(0, PLOTTED_CIRCUITS);
  const workloads = namesOf(findings, 'workload').slice(0, COLOURS.length);
  const hardenings = namesOf(findings, 'hardening').filter(
    (name, at) => name === 'none' || at < COLOURS.length - 1,
  );
  return findings.filter(
    ({ campaign: { circuit, workload, hardening } }) =>
      circuits.includes(circuit) && workloads.includes(workload) && hardenings.includes(hardening),
  );
}
