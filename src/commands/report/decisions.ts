// The picks and the rankings, as the library and the workbook have them.
import { type Table, withoutNoise } from './safety/tables.js';
import type { Ranking } from './report.js';
import type { Study } from './study.js';

export function rankingsOf({ comparisons, rank, measure }: Study): Ranking[] {
  return comparisons.map(({ workload, hardening, kind, entries }) => ({
    workload,
    hardening,
    kind,
    measure: rank,
    circuits: entries.map(({ campaign, place, isOnFront, fidelity }) => ({
      circuit: campaign.circuit,
      place,
      value: measure.of(campaign),
      pareto: isOnFront,
      fidelity,
    })),
  }));
}

export function decisionTables({ picks, comparisons, rank, measure }: Study): Table[] {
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
  const tables = { Picks: picks.map((pick) => ({ ...pick, tied: pick.tied.join(', ') })), Ranking: ranking };
  return Object.entries(tables)
    .filter(([, rows]) => rows.length > 0)
    .map(([name, rows]) => ({
      name,
      columns: Object.keys(rows[0]),
      rows: rows.map((row) => Object.values(row).map(withoutNoise)),
    }));
}
