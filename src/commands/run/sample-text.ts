// What `run` prints of campaigns on a sample of the faults.
import type { Sample } from '../../gates/metrics/estimates.js';
import { confidenceText, percent } from '../../base/number-text.js';
import type { Campaign } from '../../campaign/results/summary.js';
import { type Column, formatTable, magnitude } from '../../base/terminal/format.js';

type Sampled = Campaign & { readonly sample: Sample };

const TITLES = {
  risk: 'risk',
  fapr: 'FAPR',
  mobe: 'MOBE',
  ber: 'BER',
  medianMed: 'median MED',
  med: 'mean MED',
  mred: 'mean MRED',
} as const;

const COLUMNS = (Object.keys(TITLES) as (keyof typeof TITLES)[]).map((key): Column<Sampled> => ({
  title: TITLES[key],
  cell({ sample }) {
    const ends = sample.intervals[key];
    if (!ends) return '-';
    const { low, high } = ends;
    const format = key === 'fapr' ? percent : magnitude;
    return high === null ? `from ${format(low)}` : `${format(low)} to ${format(high)}`;
  },
}));

export function formatIntervals(
  campaigns: readonly Campaign[],
  names: readonly Column<Campaign>[],
): string[] {
  const rows = campaigns.filter((campaign): campaign is Sampled => 'sample' in campaign);
  if (rows.length === 0) return [];
  return [
    `These campaigns ran on a sample of the faults, so max WED is a lower bound. The ${confidenceText(rows[0].sample.confidence)} intervals for all faults:\n` +
      formatTable([...names, ...COLUMNS], rows),
  ];
}
