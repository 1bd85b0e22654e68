import { InputError } from '../../base/errors.js';
import type { Fidelity } from '../../campaign/compare/kinds.js';
import type { RankName } from '../../campaign/compare/measures.js';
import type { CircuitPick } from '../../campaign/compare/picks.js';
import { readSummary } from '../../base/store/common.js';
import type { Summary } from '../../campaign/results/summary.js';
import type { Assessment } from './safety/assessment.js';
import type { SafetyOptions } from './safety/options.js';
import type { Answer } from '../../base/page/frame.js';
import type { Predictor } from './impact/correlation.js';

export interface ReportOptions extends SafetyOptions {
  /** The figure that circuits are ranked by; `risk` unless given. */
  readonly rank?: RankName;
}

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

export interface Report {
  readonly verdict: readonly Answer[];
  readonly picks: readonly CircuitPick[];
  readonly rankings: readonly Ranking[];
  /** In the order of the campaigns. */
  readonly assessments: readonly Assessment[];
  /** For a folder of `impact`: under each hardening, the metrics by how well they predict accuracy loss. */
  readonly predictions?: readonly { readonly hardening: string; readonly metrics: readonly Predictor[] }[];
  readonly failures: Summary['failures'];
  /** Those of the run, then the report's own. */
  readonly warnings: readonly string[];
  readonly files: { readonly csv?: string; readonly xlsx?: string; readonly html: string };
}

type Reporter = (folder: string, options: ReportOptions) => Promise<Report>;

const onCampaigns: Reporter = async (folder, options) =>
  (await import('./campaigns.js')).reportCampaigns(folder, options);

/** By the command that wrote the folder. Each loads on demand, so that nobody else waits for Vega. */
const REPORTERS: Readonly<Record<string, Reporter>> = {
  run: onCampaigns,
  impact: onCampaigns,
  resilience: async (folder) => (await import('../resilience/page/page.js')).reportResilience(folder),
  inject: async (folder) => (await import('../inject/page/page.js')).reportInjections(folder),
  transient: async (folder) => (await import('../transient/page/page.js')).reportTransients(folder),
};

/** Writes report.html into a result folder, and for campaigns also fmeca.xlsx and fmeca.csv. */
export async function report(folder: string, options: ReportOptions = {}): Promise<Report> {
  const { command } = readSummary(folder, Object.keys(REPORTERS));
  const [given] = Object.entries(options).find(([, value]) => value !== undefined) ?? [];
  if (given && REPORTERS[command] !== onCampaigns) {
    const flag = given.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    throw new InputError(
      `--${flag} is for a folder of "run" or "impact", and this is one of "${command}". Leave it out.`,
    );
  }
  return REPORTERS[command](folder, options);
}
