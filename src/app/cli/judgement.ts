// How `run` and `merge` end: they print the campaigns, ranked if asked, and set the exit status.
import type { Command } from 'commander';
import { printable } from '../../base/errors.js';
import { parseCondition } from '../../campaign/compare/conditions.js';
import { DEFAULT_MEASURE, MEASURE_NAMES, type MeasureName } from '../../campaign/compare/measures.js';
import { standingsOf } from '../../campaign/compare/standings.js';
import type { ImpactSummary } from '../../campaign/results/impact.js';
import type { Summary } from '../../campaign/results/summary.js';
import { choice } from '../../base/options/option.js';
import type { OutputFlags } from './common-flags.js';
import { flagsOf } from './flags.js';
import { print } from './output.js';
import { BAD_INPUT, CONDITION_HELD } from './status.js';

export interface JudgementFlags extends OutputFlags {
  readonly rank?: MeasureName;
  readonly failIf?: string[];
}

export function addJudgementFlags(command: Command): Command {
  return command
    .optionsGroup('Comparison:')
    .addOption(
      flagsOf(
        choice('--rank <metric>', 'list the best circuit first, by', MEASURE_NAMES, DEFAULT_MEASURE),
      )[0],
    )
    .option(
      '--fail-if <condition>',
      "end with status 1 if it holds for any campaign, as in 'fapr>0.9'",
      (text: string, earlier: readonly string[] = []) => [...earlier, text],
    );
}

/** Bad conditions are refused before the work. It may yield no campaigns to judge. */
export async function judge(flags: JudgementFlags, work: () => Promise<Summary | undefined>): Promise<void> {
  const { rank, out } = flags;
  const conditions = (flags.failIf ?? []).map(parseCondition);
  const summary = await work();
  if (!summary) return;
  await print(flags, { ...summary, ranking: rank && standingsOf(summary, rank) }, async () =>
    summary.command === 'impact'
      ? (await import('../../commands/impact/text.js')).formatImpact(
          { summary: summary as ImpactSummary, faults: [] },
          out,
        )
      : (await import('../../commands/run/text.js')).formatComparison(summary, out, rank),
  );

  for (const { text, failure } of conditions) {
    for (const campaign of summary.campaigns.filter(failure)) {
      const { circuit, workload, hardening } = campaign;
      console.error(
        printable(`failed: ${text}: ${circuit} on ${workload} with ${hardening} ${failure(campaign)}.`),
      );
      process.exitCode = CONDITION_HELD;
    }
  }
  for (const { circuit, error } of summary.failures) {
    console.error(`error: ${printable(circuit)} was left out. ${error}`);
    process.exitCode = BAD_INPUT;
  }
}
