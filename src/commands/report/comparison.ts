import type { Contender } from '../../campaign/compare/kinds.js';
import { type Measure, MEASURES, type RankName } from '../../campaign/compare/measures.js';
import { standingsBy } from '../../campaign/compare/standings.js';
import type { Campaign, Summary } from '../../campaign/results/summary.js';
import type { Assessment } from './safety/assessment.js';

export interface Entry extends Pick<Contender, 'fidelity'> {
  readonly campaign: Campaign;
  /** Equal figures share a place. */
  readonly place: number;
  readonly isOnFront: boolean;
}

/** The circuits of one kind on one workload under one hardening, best first. */
export interface Comparison {
  readonly kind: string;
  readonly areaUnit: string;
  readonly workload: string;
  readonly hardening: string;
  readonly entries: readonly Entry[];
}

export function measureOf(rank: RankName, assessments: readonly Assessment[]): Measure {
  const metrics = new Map<object, Assessment['classification']>(
    assessments.map(({ campaign, classification }) => [campaign, classification]),
  );
  if (rank === 'residual_fit')
    return { title: 'residual FIT', of: (campaign) => metrics.get(campaign)?.metrics.residualFit ?? null };
  if (rank === 'spfm')
    return {
      title: 'SPFM',
      higherIsBetter: true,
      of: (campaign) => metrics.get(campaign)?.metrics.spfm ?? null,
    };
  return MEASURES[rank];
}

export function comparisonsOf(summary: Summary, measure: Measure): Comparison[] {
  const units = new Map(summary.circuits.map(({ circuit, areaUnit }) => [circuit, areaUnit]));
  return standingsBy(summary, measure).map((standings) => {
    const entries = standings.map(({ campaign, rank, pareto, fidelity }) => ({
      campaign: summary.campaigns[campaign],
      place: rank,
      isOnFront: pareto !== false,
      fidelity,
    }));
    const { circuit, workload, hardening } = entries[0].campaign;
    return { kind: standings[0].kind, areaUnit: units.get(circuit) as string, workload, hardening, entries };
  });
}
