import type { ModelResilience } from '../folder.js';
import type { Estimate } from '../../../base/stats/interval.js';

/** In percentage points. */
export const points = (share: number): string => (100 * share).toFixed(2).replace(/^-(?=0\.00)/, '');

export const accuracyOf = ({ resiliencyAccuracy: value, low, high }: ModelResilience): Estimate => ({
  value,
  low,
  high,
});
