import { printable } from '../../base/errors.js';
import type { Condition } from '../../campaign/compare/conditions.js';
import type { Summary } from '../../campaign/results/summary.js';
import { BAD_INPUT, CONDITION_HELD } from './status.js';
import { labelOf } from '../../campaign/results/circuit-summary.js';

/** Names the campaigns that meet a condition of `--fail-if` and the circuits left out, and sets the exit status. */
export function judge(summary: Summary, conditions: readonly Condition[]): void {
  for (const { text, failure } of conditions) {
    for (const campaign of summary.campaigns.filter(failure)) {
      const { workload, hardening } = campaign;
      console.error(
        printable(
          `failed: ${text}: ${labelOf(campaign)} on ${workload} with ${hardening} ${failure(campaign)}.`,
        ),
      );
      process.exitCode = CONDITION_HELD;
    }
  }
  for (const { circuit, error } of summary.failures) {
    console.error(`error: ${printable(circuit)} was left out. ${error}`);
    process.exitCode = BAD_INPUT;
  }
}
