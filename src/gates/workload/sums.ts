// Makes sums of products from a trace of single ones.
import { generatorFor } from '../../base/stats/random.js';
import { weightedChoice } from '../../base/stats/weighted.js';
import type { Steps } from '../../base/steps.js';
import { hasAddend, type Signature, termsOf, withoutAddend } from '../numbers/operands.js';
import { usualDraws } from './limits.js';
import { Tally } from './tally.js';
import { wordsPerRow, type Workload } from './workload.js';

/** Each term is a pair that is drawn by its count. If the pairs have addends, a sum takes that of its first. */
export function* drawSums(pairs: Workload, wanted: Signature, seed: number): Steps<Workload> {
  const signature = hasAddend(pairs.signature) ? wanted : withoutAddend(wanted);
  const [stride, termWords] = [pairs.signature, withoutAddend(pairs.signature)].map(wordsPerRow);
  const terms = termsOf(signature);
  const [choose, generator] = [weightedChoice(pairs.counts), generatorFor(seed, 'terms')];
  const row = new Uint32Array(wordsPerRow(signature));
  const tally = new Tally(signature);
  for (let left = usualDraws(signature); left > 0; left--) {
    for (let term = 0; term < terms; term++) {
      const share = ((generator.next() >>> 11) * 2 ** 32 + (generator.next() >>> 0)) / 2 ** 53;
      const start = choose(share) * stride;
      for (let word = 0; word < termWords; word++) row[term * termWords + word] = pairs.rows[start + word];
      if (term === 0) row.set(pairs.rows.subarray(start + termWords, start + stride), terms * termWords);
    }
    tally.add(row, 1);
    if (left % 256 === 0) yield;
  }
  return { ...(yield* tally.toWorkload()), hasDrawnTerms: true };
}
