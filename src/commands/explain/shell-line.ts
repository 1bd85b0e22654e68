import type { FaultName } from '../../gates/faults/names.js';
import { shellWord } from '../../base/shell.js';

/** What names a campaign, each as it was typed for `run`. */
export interface CampaignName {
  readonly circuit: string;
  readonly workload: string;
  readonly hardening: string;
}

export const CAMPAIGN_FLAGS = [
  ['circuit', '--circuit'],
  ['workload', '--trace'],
  ['hardening', '--harden'],
] as const;

/** The line for a POSIX shell that explains this fault of this campaign. */
export function explainCommand(folder: string, campaign: CampaignName, { site, stuck }: FaultName): string {
  const operands = [folder, `${site}:${stuck}`];
  const flags = CAMPAIGN_FLAGS.flatMap(([key, flag]) => [flag, campaign[key]]);
  const looksLikeFlag = operands.some((operand) => operand.startsWith('-'));
  const words = looksLikeFlag ? [...flags, '--', ...operands] : [...operands, ...flags];
  return ['faultmeter', 'explain', ...words.map(shellWord)].join(' ');
}
