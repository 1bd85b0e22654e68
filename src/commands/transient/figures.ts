// A solution as the figures that users see. Means count each site once, as equation 14 of the paper does.
import { exactInterval, type Interval, wilsonInterval } from '../../base/stats/interval.js';
import type { Chosen, Label } from './choose.js';
import { correlationOf } from './patterns.js';
import { pairKey, type Solution } from './problem.js';
import { sum, groupBy } from '../../base/lists.js';

/** It has an interval if it comes from a sample. */
export interface Chance extends Partial<Interval> {
  readonly probability: number;
}

export interface WordFigures {
  /** That at least one output is wrong. */
  readonly wrongWord: Chance;
  /** The expected number of wrong outputs. */
  readonly wrongBits: number;
}

export interface OutputChance extends Chance {
  readonly output: string;
}

export interface SiteFigures extends Label, WordFigures {
  /** Each output in the site's cone. */
  readonly outputs: readonly OutputChance[];
}

/** Means over its sites. */
export interface BlockChances extends WordFigures {
  readonly block: string;
  readonly sites: number;
  /** The sum of its sites' chances of a wrong word, and that sum's share of the circuit's. */
  readonly total: number;
  readonly share: number;
}

/** Null where the condition never holds, or an output never varies. */
export interface PairFigures {
  readonly first: string;
  readonly second: string;
  readonly joint: Chance;
  readonly firstGivenSecond: number | null;
  readonly secondGivenFirst: number | null;
  readonly correlation: number | null;
}

export interface Figures {
  readonly mean: WordFigures;
  readonly sites: readonly SiteFigures[];
  readonly blocks: readonly BlockChances[];
  readonly outputs: readonly OutputChance[];
  readonly pairs: readonly PairFigures[];
}

export interface Sample {
  readonly size: number;
  readonly confidence: number;
}

export function figuresOf(
  { problem, labels, outputNames }: Chosen,
  solution: Solution,
  sample?: Sample,
): Figures {
  const known = new Map<number, Interval>();
  const ofSite = (probability: number): Chance => {
    if (!sample) return { probability };
    const hits = Math.round(probability * sample.size);
    if (!known.has(hits)) known.set(hits, exactInterval(hits, sample.size, sample.confidence));
    return { probability, ...known.get(hits) };
  };
  // All sites meet the same vectors, so a mean over them has no more trials than one.
  const ofMean = (probability: number): Chance => ({
    probability,
    ...(sample && wilsonInterval(probability * sample.size, sample.size, sample.confidence)),
  });
  const meanOf = (members: readonly SiteFigures[]): WordFigures => ({
    wrongWord: ofMean(totalOf(members) / members.length),
    wrongBits: sum(members.map(({ wrongBits }) => wrongBits)) / members.length,
  });

  const sums = new Float64Array(outputNames.length);
  const sites = solution.effects.map(({ cone, probabilities, word }, strike): SiteFigures => {
    cone.forEach((output, at) => (sums[output] += probabilities[at]));
    const outputs = Array.from(cone, (output, at) => ({
      output: outputNames[output],
      ...ofSite(probabilities[at]),
    }));
    return { ...labels[strike], wrongWord: ofSite(word), wrongBits: sum(probabilities), outputs };
  });
  const whole = totalOf(sites);
  const blocks = [...groupBy(sites, ({ block }) => block)].map(([block, members]) => {
    const total = totalOf(members);
    return { block, sites: members.length, ...meanOf(members), total, share: total && total / whole };
  });

  const means = sums.map((total) => total / sites.length);
  const pairs = problem.paired.flatMap((first, rank) =>
    problem.paired.slice(rank + 1).map((second): PairFigures => {
      const [p, q] = [means[first], means[second]];
      // The sums were rounded in different orders, which must not lift a conditional probability above 1.
      const both = Math.min(
        p,
        q,
        (solution.joint.get(pairKey(problem.network, first, second)) ?? 0) / sites.length,
      );
      return {
        first: outputNames[first],
        second: outputNames[second],
        joint: ofMean(both),
        firstGivenSecond: q > 0 ? both / q : null,
        secondGivenFirst: p > 0 ? both / p : null,
        correlation: correlationOf(p, q, both),
      };
    }),
  );
  const outputs = outputNames.map((output, at) => ({ output, ...ofMean(means[at]) }));
  return { mean: meanOf(sites), sites, blocks: blocks.sort((x, y) => y.total - x.total), outputs, pairs };
}

function totalOf(sites: readonly WordFigures[]): number {
  return sum(sites.map(({ wrongWord }) => wrongWord.probability));
}

/** The most harmful first: by the chance of a wrong word, then by the wrong bits. */
export function ranked<Site extends WordFigures>(sites: readonly Site[]): Site[] {
  return sites.toSorted(
    (x, y) => y.wrongWord.probability - x.wrongWord.probability || y.wrongBits - x.wrongBits,
  );
}
