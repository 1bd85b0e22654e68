import type { Campaign, Summary } from '../results/summary.js';
import { type Contender, contendersOf, FIDELITIES } from './kinds.js';
import {
  costOf,
  DEFAULT_MEASURE,
  type Measure,
  type MeasureName,
  MEASURES,
  severityFor,
} from './measures.js';
import { groupBy } from '../../base/lists.js';
import { acrossModes, campaignsIn } from './modes.js';

export interface Standing extends Contender {
  /** Its position in the summary. */
  readonly campaign: number;
  /** From 1, among the campaigns of its kind with the same workload and hardening. Equal figures share a rank. */
  readonly rank: number;
  /** Whether it is on their Pareto front of area against severity; null if it has no rival. */
  readonly pareto: boolean | null;
}

interface Rival extends Contender {
  readonly at: number;
  readonly campaign: Campaign;
}

/** By workload, hardening and kind, the best first. A circuit's modes share the standing of their mean. */
export function standingsOf(summary: Summary, rank: MeasureName = DEFAULT_MEASURE): Standing[] {
  const pooled = acrossModes(summary);
  const positions = new Map(summary.campaigns.map((campaign, at) => [campaign, at]));
  return standingsBy(pooled, MEASURES[rank])
    .flat()
    .flatMap((standing) =>
      campaignsIn(pooled.campaigns[standing.campaign]).map((part) => ({
        ...standing,
        campaign: positions.get(part) as number,
      })),
    );
}

/** A list for each workload, hardening and kind. No figure lifts an inexact circuit above an exact one. */
export function standingsBy(summary: Summary, measure: Measure): Standing[][] {
  const contenders = contendersOf(summary);
  const rivals = summary.campaigns.map((campaign, at): Rival => ({
    ...(contenders.get(campaign.circuit) as Contender),
    at,
    campaign,
  }));
  const compare = (x: Rival, y: Rival): number =>
    FIDELITIES.indexOf(x.fidelity) - FIDELITIES.indexOf(y.fidelity) ||
    costOf(x.campaign, measure) - costOf(y.campaign, measure) ||
    0;
  const settings = groupBy(rivals, ({ campaign }) => JSON.stringify([campaign.workload, campaign.hardening]));
  return [...settings.values()]
    .flatMap((setting) => [...groupBy(setting, ({ kind }) => kind).values()])
    .map((group) =>
      group.toSorted(compare).map((rival, _, ranked) => ({
        campaign: rival.at,
        rank: 1 + ranked.findIndex((other) => compare(other, rival) === 0),
        pareto: group.length > 1 ? isOnFront(rival, group, severityFor(measure)) : null,
        kind: rival.kind,
        fidelity: rival.fidelity,
      })),
    );
}

/** No other is as good in area, severity and error without a fault, and better in one of them. */
function isOnFront(rival: Rival, group: readonly Rival[], severity: Measure): boolean {
  const costsOf = ({ campaign, fidelity }: Rival): number[] => [
    campaign.area,
    costOf(campaign, severity),
    Number(fidelity === 'approximate'),
    campaign.ownError?.wmed ?? 0,
  ];
  const ours = costsOf(rival);
  const beats = (theirs: readonly number[]): boolean =>
    theirs.every((cost, at) => cost <= ours[at]) && theirs.some((cost, at) => cost < ours[at]);
  const competes = ({ campaign, fidelity }: Rival): boolean =>
    fidelity !== 'unrelated' && severity.of(campaign) !== null;
  return competes(rival) && !group.filter(competes).map(costsOf).some(beats);
}
