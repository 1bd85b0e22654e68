import type { Contender, Fidelity } from '../../campaign/compare/kinds.js';
import { type Measure, MEASURES, type RankName } from '../../campaign/compare/measures.js';
import { standingsBy } from '../../campaign/compare/standings.js';
import type { Campaign, Summary } from '../../campaign/results/summary.js';
import type { Assessment, SafetyMetrics } from './safety/assessment.js';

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

/** A comparison as the library gives it. */
export interface Ranking {
  readonly workload: string;
  readonly hardening: string;
  readonly kind: string;
  readonly measure: RankName;
  /** Best first, and exact ones before the others. */
  readonly circuits: readonly {
    circuit: string;
    place: number;
    value: number | null;
    pareto: boolean;
    fidelity: Fidelity;
  }[];
}

export function measureOf(rank: RankName, assessments: readonly Assessment[]): Measure {
  const metrics = new Map<object, SafetyMetrics | undefined>(
    assessments.map(({ campaign, classification }) => [campaign, classification?.metrics]),
  );
  const figure = (key: keyof SafetyMetrics) => (campaign: object) => metrics.get(campaign)?.[key] ?? null;
  if (rank === 'residual_fit') return { title: 'residual FIT', of: figure('residualFit') };
  if (rank === 'spfm') return { title: 'SPFM', higherIsBetter: true, of: figure('spfm') };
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

export function rankingOf(
  { workload, hardening, kind, entries }: Comparison,
  rank: RankName,
  { of }: Measure,
): Ranking {
  const circuits = entries.map(({ campaign, place, isOnFront, fidelity }) => ({
    circuit: campaign.circuit,
    place,
    value: of(campaign),
    pareto: isOnFront,
    fidelity,
  }));
  return { workload, hardening, kind, measure: rank, circuits };
}
