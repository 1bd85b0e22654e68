// What sorts faults into severity classes: their worst error, or their SDC-1 in a network.
import { InputError, quote } from '../../../base/errors.js';
import { defaultSeverities, SEVERITY_DIVISORS } from '../../../gates/metrics/risk.js';
import { significantPercent } from '../../../base/number-text.js';
import type { Severity } from './assessment.js';

/**
 * The least WED of a marginal, a critical and a catastrophic fault. Or `sdc1`, for a folder of `impact`, which may
 * be followed by the least SDC-1 of each, as in `sdc1:0.1%,1%,10%`.
 */
export type SeverityOption = readonly bigint[] | `sdc1${string}`;

/** `thresholds` holds the least value of each class. */
export type SeverityScale =
  | { readonly severityBy: 'wed'; readonly thresholds: Readonly<Record<Severity, bigint>> }
  | { readonly severityBy: 'sdc1'; readonly thresholds: Readonly<Record<Severity, number>> };

export const DEFAULT_WEDS = SEVERITY_DIVISORS.map((divisor) => `R/${divisor}`).join();
export const DEFAULT_SDC1 = '0.1%,1%,10%';

export function defaultScale(workloadScale: bigint): SeverityScale {
  const [marginal, critical, catastrophic] = defaultSeverities(workloadScale);
  return { severityBy: 'wed', thresholds: { catastrophic, critical, marginal, minor: 1n } };
}

export function givenScale(option: SeverityOption): SeverityScale {
  if (typeof option === 'string') return sdc1Scale(option);
  const [marginal, critical, catastrophic] = option;
  if (option.length !== 3 || !(marginal >= 1n && marginal < critical && critical < catastrophic)) {
    throw new InputError(
      `--severity ${option.join()}: give three rising whole numbers from 1, the least WED of a marginal, a critical and a catastrophic fault, as in 16,256,4096.`,
    );
  }
  return { severityBy: 'wed', thresholds: { catastrophic, critical, marginal, minor: 1n } };
}

function sdc1Scale(option: string): SeverityScale {
  const list = option === 'sdc1' ? DEFAULT_SDC1 : (/^sdc1:(.*)$/.exec(option)?.[1] ?? '');
  // Dividing by 100 can miss the double that the same share of the images has.
  const shares = list.split(',').map((text) => Number(text.replace(/\s*%\s*$/, 'e-2')));
  const [marginal, critical, catastrophic] = shares;
  if (
    shares.length !== 3 ||
    !(marginal > 0 && marginal < critical && critical < catastrophic && catastrophic <= 1)
  ) {
    throw new InputError(
      `--severity ${quote(option)}: give sdc1 alone, or with three rising shares up to 100%, the least SDC-1 of a marginal, a critical and a catastrophic fault, as in sdc1:${DEFAULT_SDC1}.`,
    );
  }
  return { severityBy: 'sdc1', thresholds: { catastrophic, critical, marginal, minor: 0 } };
}

/** Whether the thresholds are ours, and not the user's. */
export const isPlaceholder = (option?: SeverityOption): boolean => option === undefined || option === 'sdc1';

export function thresholdText({ severityBy, thresholds }: SeverityScale, severity: Severity): string {
  return severityBy === 'wed' ? String(thresholds[severity]) : significantPercent(thresholds[severity], 12);
}
