// Pairs do not fix a distribution of whole vectors. In the one used here, each input's chance of a 1 is linear in the
// inputs before it, which keeps all the probabilities and correlations as long as that chance stays within 0 and 1.
import { InputError, printable } from '../../../base/errors.js';
import type { InputStatistics } from '../problem.js';

/** Goes through the inputs of one vector: `choose` gets each one's chance of a 1, and gives its value. */
export type Chain = (choose: (input: number, chance: number) => number, onClamp: () => void) => void;

const NOISE = 1e-9;
/** What correlations that were rounded may leave. */
const TOLERANCE = 1e-5;

export function chainOf({ probabilities, pairs }: InputStatistics, names: readonly string[]): Chain {
  const linked = [...new Set(pairs.flatMap(({ first, second }) => [first, second]))].sort((x, y) => x - y);
  const rankOf = new Int32Array(probabilities.length).fill(-1);
  linked.forEach((input, rank) => (rankOf[input] = rank));
  const slopes = linked.map((_, rank) => new Float64Array(rank));
  for (const { first, second, both } of pairs)
    slopes[rankOf[second]][rankOf[first]] = both - probabilities[first] * probabilities[second];

  // Factors the covariances as L·D·Lᵀ in place: L holds the slopes, and D the variance of each input's surprise.
  const variances = new Float64Array(linked.length);
  linked.forEach((input, rank) => {
    const row = slopes[rank];
    let variance = probabilities[input] * (1 - probabilities[input]);
    let isPossible = true;
    for (let earlier = 0; earlier < rank; earlier++) {
      let rest = row[earlier];
      for (let at = 0; at < earlier; at++) rest -= row[at] * slopes[earlier][at] * variances[at];
      if (variances[earlier] === 0 && rest * rest > TOLERANCE) isPossible = false;
      row[earlier] = variances[earlier] === 0 ? 0 : rest / variances[earlier];
      variance -= row[earlier] * rest;
    }
    if (!isPossible || variance < -TOLERANCE) {
      throw new InputError(
        `The correlations of input ${printable(names[input])} contradict those among the inputs before it. A pair that is not given has 0, so give the missing pairs too.`,
      );
    }
    variances[rank] = variance > NOISE ? variance : 0;
  });

  const surprises = new Float64Array(linked.length);
  return (choose, onClamp) => {
    for (let input = 0; input < probabilities.length; input++) {
      const rank = rankOf[input];
      let chance = probabilities[input];
      for (let at = 0; at < rank; at++) chance += slopes[rank][at] * surprises[at];
      if (chance < -TOLERANCE || chance > 1 + TOLERANCE) onClamp();
      if (rank >= 0 && (chance < NOISE || chance > 1 - NOISE)) chance = Number(chance > 0.5);
      const value = choose(input, chance);
      if (rank >= 0) surprises[rank] = value - chance;
    }
  };
}
