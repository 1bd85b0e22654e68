// The summary of a whole sample, whether one run counted it or many shards.
import { significantPercent } from '../../base/number-text.js';
import { reachOf } from '../../base/stats/strata.js';
import type { SampleDesign } from './design.js';
import { type Counts, type PlacedRate, ratesOf } from './estimates.js';
import { designIn, type InjectBasis, type InjectSummary } from './folder.js';
import type { Iteration } from './rounds.js';

/** An exact interval is a little wider than the normal one that the formula assumes. */
const TOLERATED_EXCESS = 1.1;

export function summarize(
  whole: InjectBasis,
  counts: readonly Counts[],
  iterations: readonly Iteration[],
): InjectSummary {
  const { format, command, versions, ...basis } = whole;
  const design = designIn(whole);
  const [{ estimate, low, high, injections, failures, population }] = ratesOf(counts, design, 'network');
  const groups = ratesOf(counts, design, design.by);
  return {
    ...{ format, command, versions, estimate, low, high, injections, failures, population },
    rounds: iterations[iterations.length - 1].round,
    ...basis,
    warnings: [...basis.warnings, ...missedMargins(groups, design)],
    groups,
    layers: ratesOf(counts, design, 'layer'),
    bits: ratesOf(counts, design, 'bit'),
    iterations,
    shard: undefined,
  };
}

function missedMargins(groups: readonly PlacedRate[], { margin, method }: SampleDesign): string[] {
  const wide = groups.map(reachOf).filter((reach) => reach > TOLERATED_EXCESS * margin);
  if (wide.length === 0 || method === 'exhaustive') return [];
  const which =
    groups.length === 1 ? 'The interval is' : `In ${wide.length} of ${groups.length} groups the interval is`;
  const widest = significantPercent(Math.max(...wide), 2);
  return [
    `${which} wider than the margin, up to ±${widest}: ${method} fixes its sample in advance. --method iterative goes on until the margin is met.`,
  ];
}
