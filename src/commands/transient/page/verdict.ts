import { confidenceText } from '../../../base/number-text.js';
import { type Chance, type PairFigures, ranked } from '../figures.js';
import type { TransientFolder, TransientSummary } from '../folder.js';
import { amount, counted, fineShare, listed, ranged, share, whole } from '../../../base/page/words.js';
import { type Answer, answersOf } from '../../../base/page/verdict.js';

export const chanceText = ({ probability: value, low, high }: Chance): string => ranged({ value, low, high });

export function methodOf(summary: TransientSummary): string {
  const { vectors, workload, options, givenInputs, flipFlops } = summary;
  const scope = `${counted(summary.sites, 'site')} and ${counted(summary.outputs, 'output')}`;
  const cut = flipFlops > 0 ? `, with ${counted(flipFlops, 'flip-flop')} cut into inputs and outputs` : '';
  if (!vectors) {
    const measured = workload ? `the statistics of ${workload}` : 'uniform inputs';
    const inputs = givenInputs ? 'the given input statistics' : measured;
    return `${scope}${cut}. Estimated by CEP at depth ${options.depth} from ${inputs}; its error has no bound.`;
  }
  const kept = vectors.coverage < 1 ? ` (${share(vectors.coverage)} of its operations)` : '';
  const source = `${counted(vectors.count, 'vector')} of ${workload}${kept}${givenInputs ? ', with the given input statistics' : ''}`;
  const accuracy = vectors.isSample
    ? `a sample, with ${confidenceText(options.confidence)} intervals`
    : 'exact for that workload';
  return `${scope}${cut}. Simulated on ${source}: ${accuracy}.`;
}

export function pairsNote({ paired, reached }: TransientSummary): string | false {
  return (
    paired > 0 &&
    paired < reached &&
    `Pairs cover the ${whole(paired)} outputs that most sites reach, of ${whole(reached)}. Raise --paired, or choose with --outputs.`
  );
}

/** The pairs that are ever wrong together, the most correlated first. */
export function strongest(pairs: readonly PairFigures[]): PairFigures[] {
  return pairs
    .filter(({ joint }) => joint.probability > 0)
    .sort((x, y) => (y.correlation ?? 0) - (x.correlation ?? 0) || y.joint.probability - x.joint.probability);
}

export function verdictOf({ summary, sites, outputs, pairs }: TransientFolder): Answer[] {
  const { wrongWord, wrongBits, blocks } = summary;
  const [worst] = ranked(sites);
  const having = (probability: number): number =>
    sites.filter((site) => site.wrongWord.probability === probability).length;
  const [always, never] = [having(1), having(0)];
  const exposed = outputs
    .toSorted((x, y) => y.probability - x.probability)
    .filter(({ probability }) => probability > 0);
  const pair = strongest(pairs).at(0);
  return answersOf({
    'How often does it show?': [
      `A transient at a random site makes the word wrong with probability ${chanceText(wrongWord)}.`,
      wrongWord.probability > 0 &&
        `Wrong bits in such a word: ${amount(wrongBits / wrongWord.probability)} on average.`,
    ],
    'Where does it matter?': [
      worst.wrongWord.probability > 0 &&
        `The worst site is ${worst.site} (wrong word: ${fineShare(worst.wrongWord.probability)}, wrong bits: ${amount(worst.wrongBits)}).`,
      `Of ${counted(sites.length, 'site')}, ${whole(always)} always showed and ${whole(never)} never did.`,
      never > 0 && 'That does not prove a site harmless.',
      blocks.length > 1 &&
        `The block ${blocks[0].block} causes ${share(blocks[0].share)} of the wrong words.`,
    ],
    'Which outputs fail?': [
      exposed.length > 0 &&
        `Most often ${listed(exposed.slice(0, 3).map(({ output, probability }) => `${output} (${fineShare(probability)})`))}.`,
      pair &&
        pair.correlation !== null &&
        `The errors of ${pair.first} and ${pair.second} are the most correlated, at ${pair.correlation.toFixed(2)}: when the second is wrong, so is the first in ${share(pair.firstGivenSecond ?? 0)} of cases.`,
    ],
  });
}
