import type { Study } from '../study.js';
import type { Sheet } from './files.js';

export function decisionSheets({ picks, comparisons, rank, measure }: Study): Sheet[] {
  const ranking = comparisons.flatMap(({ kind, workload, hardening, entries }) =>
    entries.map(({ campaign, place, isOnFront, fidelity }) => ({
      kind,
      workload,
      hardening,
      place,
      circuit: campaign.circuit,
      // A workbook cannot hold the infinite MOBE of a circuit that never errs.
      [rank]: Number.isFinite(measure.of(campaign)) ? measure.of(campaign) : null,
      risk: campaign.risk,
      risk_low: campaign.sample?.intervals.risk?.low,
      risk_high: campaign.sample?.intervals.risk?.high,
      area: campaign.area,
      pareto: isOnFront ? 'yes' : null,
      fidelity,
      own_wmed: campaign.ownError?.wmed,
    })),
  );
  return [
    { name: 'Picks', rows: picks.map((pick) => ({ ...pick, tied: pick.tied.join(', ') })) },
    { name: 'Ranking', rows: ranking },
  ];
}
