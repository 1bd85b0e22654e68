import { signatureOf, resultWidth } from '../../gates/circuit/circuit.js';
import { injectedFaults, uncollapsed } from '../../gates/faults/list.js';
import { type FaultName, parseFault, siteNamed } from '../../gates/faults/names.js';
import { siteOf, Sites } from '../../gates/faults/sites.js';
import { readProofs, type Verdict } from '../prove/file.js';
import type { FaultResult } from '../../campaign/results/faults.js';
import { isImpact, type NetworkScore } from '../../campaign/results/impact.js';
import { impactsOf, openResults } from '../../campaign/results/read.js';
import type { Summary } from '../../campaign/results/summary.js';
import { examine, type Example } from './example.js';
import { type CampaignChoice, disagreement, findFault } from './find.js';
import { checkTablePath, exportTable } from './table.js';
import { faultNamed } from '../../gates/faults/models.js';
import { widthsOf } from '../../gates/numbers/operands.js';
import { exposuresOf, type Exposure } from '../../campaign/results/exposure.js';

/** Chooses the campaign that is explained in detail. */
export interface ExplainOptions extends CampaignChoice {
  /** A .npy or .csv file for the fault's 256 x 256 products in that campaign. */
  readonly table?: string;
}

/** The row of the fault's class in one campaign. */
export interface CampaignRow extends Required<CampaignChoice> {
  readonly explained: boolean;
  readonly figures: FaultResult;
  /** In a folder of `impact`. */
  readonly network?: NetworkScore;
}

/** All but `campaigns` is about the campaign that is explained. */
export interface Explanation extends FaultName, Required<CampaignChoice> {
  readonly block: string;
  /** Null at a port. */
  readonly cellType: string | null;
  readonly source: string;
  /** The site itself, or its net's driver under `--pin-faults net`. */
  readonly injectedAt: string;
  /** The name of its class in the faults file. */
  readonly representative: FaultName;
  readonly members: readonly FaultName[];
  /** Observed if it changes a result of this workload, before hardening. Safe and latent take a proof. */
  readonly status: 'observed' | 'unobserved' | 'safe' | 'latent';
  /** From `prove`; null if the folder has none for this fault. */
  readonly verdict: Verdict | null;
  readonly golden: Summary['options']['golden'];
  /** If the workload has no addends for this MAC, so that they are random. */
  readonly drawnAddends?: true;
  readonly signed: boolean;
  readonly operandBits: readonly number[];
  readonly resultBits: number;
  /** Null if the campaign counts no error, and the fault changes no result and no alarm. */
  readonly example: Example | null;
  readonly campaigns: readonly CampaignRow[];
  /** About the folder. */
  readonly warnings: readonly string[];
}

/** Explains the fault `SITE:STUCK` from the result folder of a run. */
export async function explain(
  folder: string,
  fault: string,
  options: ExplainOptions = {},
): Promise<Explanation> {
  const name = parseFault(fault);
  const results = await openResults(folder);
  const { pinFaults, golden, swap } = results.summary.options;
  checkTablePath(options.table, folder, results.summary);
  const { all, chosen } = await findFault(results, name, options);
  const { campaign, member, members } = chosen;

  const circuit = await results.circuit(campaign);
  const sites = new Sites(circuit.netlist);
  const site = siteNamed(sites, member.site);
  if (site < 0) throw disagreement(campaign);
  const [injected] = injectedFaults(uncollapsed(sites, [faultNamed(site, member.stuck)]), pinFaults);
  const workload = await results.workload(campaign);
  const { isObserved, example } = examine({ finding: chosen, circuit, sites, workload, injected, golden });
  const proofs = readProofs(folder, circuit, results.summary.options);
  const exposures = await exposuresOf(results, campaign.circuit, circuit, sites, proofs);
  const exposure = exposures.of(faultNamed(site, member.stuck), chosen.row);
  const cell = sites.cell(site);
  const outcomes: NetworkScore[] = [];
  for (const finding of isImpact(results.summary) ? all : []) {
    const [{ accuracy, sdc1 }] = await impactsOf(results, finding.campaign, [finding.figures]);
    outcomes.push({ accuracy, sdc1 });
  }
  if (options.table !== undefined) exportTable(options.table, campaign, circuit, injected, swap);

  return {
    site: member.site,
    stuck: member.stuck,
    circuit: campaign.circuit,
    workload: campaign.workload,
    hardening: campaign.hardening,
    block: member.block,
    cellType: cell?.type.name ?? null,
    source: cell?.source ?? '',
    injectedAt: sites.name(siteOf(injected)),
    representative: { site: member.classSite, stuck: member.classStuck },
    members: members.map((other) => ({ site: other.site, stuck: other.stuck })),
    status: statusOf(isObserved, exposure),
    verdict: proofs?.verdictOf(sites.name(site), Number(member.stuck)) ?? null,
    golden,
    drawnAddends: campaign.drawnAddends,
    signed: circuit.signed,
    operandBits: widthsOf(signatureOf(circuit)),
    resultBits: resultWidth(circuit),
    example,
    campaigns: all.map((finding, at) => ({
      circuit: finding.campaign.circuit,
      workload: finding.campaign.workload,
      hardening: finding.campaign.hardening,
      explained: finding === chosen,
      figures: finding.figures,
      network: outcomes[at],
    })),
    warnings: results.warnings,
  };
}

function statusOf(isObserved: boolean, { isHarmless, mayBeLatent }: Exposure): Explanation['status'] {
  if (isObserved) return 'observed';
  if (!isHarmless) return 'unobserved';
  return mayBeLatent ? 'latent' : 'safe';
}
