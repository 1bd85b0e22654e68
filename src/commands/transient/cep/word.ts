// The chance that at least one output is wrong. Pairs do not determine it, so this is a further estimate.
import { NO_WIRE, type Spread } from './spread.js';
import { bothWrong, errorOf, isWrong } from './tables.js';

/** Each output is compared with this many of the likeliest, so that the work stays linear. */
const COMPARED = 16;

/** `outputs` are distinct nodes that can be wrong. */
export function wordError(spread: Spread, outputs: readonly number[]): number {
  const { low, high } = boundsFromPairs(spread, outputs);
  return Math.min(1, Math.max(low, Math.min(high, overDominators(spread, outputs))));
}

/** At least the likeliest union of two; at most Hunter's bound. The two meet for up to two outputs. */
function boundsFromPairs(spread: Spread, outputs: readonly number[]): { low: number; high: number } {
  const ranked = outputs
    .map((node) => ({ node, error: errorOf(spread.marginal(node)) }))
    .sort((a, b) => b.error - a.error);
  let low = ranked[0]?.error ?? 0;
  let high = 0;
  ranked.forEach(({ node, error }, rank) => {
    let overlap = 0;
    for (const other of ranked.slice(0, Math.min(rank, COMPARED))) {
      const both = bothWrong(spread.joint(node, other.node));
      overlap = Math.max(overlap, both);
      low = Math.max(low, error + other.error - both);
    }
    high += error - overlap;
  });
  return { low, high };
}

/** Takes the wires that share a dominator as independent once its state is known. */
function overDominators(spread: Spread, outputs: readonly number[]): number {
  // For each state of a wire, the chance that it leaves right all the outputs that it dominates.
  const allRight = new Map(outputs.map((node) => [node, [1, 0, 0, 1]]));
  let right = 1;
  for (const [node, { marginal, dominator }] of [...spread.wrong].reverse()) {
    const below = allRight.get(node);
    if (!below) continue;
    if (dominator === NO_WIRE) {
      right *= below.reduce((sum, chance, own) => sum + marginal[own] * chance, 0);
      continue;
    }
    const pair = spread.joint(node, dominator);
    const above = allRight.get(dominator) ?? [1, 1, 1, 1];
    spread.marginal(dominator).forEach((given, state) => {
      if (given > 0 && isWrong(state))
        above[state] *= below.reduce((sum, chance, own) => sum + pair[4 * own + state] * chance, 0) / given;
    });
    allRight.set(dominator, above);
  }
  return 1 - right;
}
