import { type FaultName, faultText } from '../../gates/faults/names.js';
import { shellWord } from '../../base/shell.js';
import type { CampaignName } from '../../base/store/replace.js';

export const CAMPAIGN_FLAGS = [
  ['circuit', '--circuit'],
  ['mode', '--mode'],
  ['workload', '--trace'],
  ['hardening', '--harden'],
] as const;

/** The line for a POSIX shell that explains this fault of this campaign. */
export function explainCommand(folder: string, campaign: CampaignName, fault: FaultName): string {
  const operands = [folder, faultText(fault)];
  const flags = CAMPAIGN_FLAGS.flatMap(([key, flag]) =>
    campaign[key] === undefined ? [] : [flag, campaign[key]],
  );
  const looksLikeFlag = operands.some((operand) => operand.startsWith('-'));
  const words = looksLikeFlag ? [...flags, '--', ...operands] : [...operands, ...flags];
  return ['faultmeter', 'explain', ...words.map(shellWord)].join(' ');
}
