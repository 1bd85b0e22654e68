// Populations whose rate is known, and each method of `inject` run on them. Counts are drawn; no network is needed.
import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { nextRound, proportionalTrials, stoppingConfidence } from '../dist/base/stats/iterate.js';
import { generatorFor } from '../dist/base/stats/random.js';
import { precisionOf, sampleSize } from '../dist/base/stats/size.js';
import { reachOf, stratifiedEstimate } from '../dist/base/stats/strata.js';
import { sumOf } from '../dist/base/lists.js';

const FAULTS = 17_174_144;
const times = (length, make) => Array.from({ length }, (_, at) => make(at));

/** Equal strata with these rates. */
export function populationOf(rates, faults = FAULTS) {
  const size = Math.round(faults / rates.length);
  return rates.map((rate) => ({ share: 1 / rates.length, size, failing: Math.round(rate * size) }));
}

/** Ways to spread one rate over strata. */
export const SHAPES = {
  plain: (rate) => populationOf([rate]),
  even: (rate) => populationOf(times(32, () => rate)),
  // As in float32: the failures sit in as few strata as can hold nine tenths, and the rest are too rare to show in most.
  skewed(rate) {
    const hot = Math.max(1, Math.ceil(32 * 0.9 * rate));
    return populationOf(times(32, (at) => 32 * rate * (at < hot ? 0.9 / hot : 0.1 / (32 - hot))));
  },
};

/** The failures among the next `draws` members, by inversion of the hypergeometric distribution around its mode. */
function failuresIn(draws, failing, size, generator) {
  const growth = (k) => ((failing - k) * (draws - k)) / ((k + 1) * (size - failing - draws + k + 1));
  let [first, term] = [Math.floor(((draws + 1) * (failing + 1)) / (size + 2)), 1];
  while (first > Math.max(0, draws - (size - failing)) && term > 1e-12) term /= growth(--first);
  const terms = [term];
  for (let k = first; k < Math.min(draws, failing) && (growth(k) > 1 || term > 1e-12); k++)
    terms.push((term *= growth(k)));
  let left = uniformFloat64(generator) * sumOf(terms, (one) => one);
  return first + terms.findIndex((one, at) => (left -= one) <= 0 || at === terms.length - 1);
}

const once = (size) => (strata, goal) => (strata[0].trials > 0 ? null : size(strata, goal));
const inRounds = (method) => (strata, goal) => nextRound(strata, { ...goal, method })?.trials;

/** Each gives the trials of every stratum after its next round, or nothing. */
export const METHODS = {
  'one-step': once((strata, goal) =>
    proportionalTrials(
      strata,
      sampleSize(
        sumOf(strata, ({ size }) => size),
        goal,
      ),
    ),
  ),
  // Guesses that fall from 0.5 to 0 whatever the truth, so that the last strata get a single trial.
  'data-aware': once((strata, goal) => strata.map(({ size }, at) => sampleSize(size, goal, 0.5 / 2 ** at))),
  iterative: inRounds('iterative'),
  halving: inRounds('halving'),
};

/** Shares and means over seeded runs at 99% confidence. */
export function study(method, population, margin, runs) {
  const goal = precisionOf({ margin });
  const confidence = ['iterative', 'halving'].includes(method)
    ? stoppingConfidence(goal.confidence)
    : goal.confidence;
  const truth = sumOf(population, ({ share, failing, size }) => share * (failing / size));
  const results = times(runs, (seed) => {
    const generator = generatorFor(seed, `coverage ${method} ${truth}`);
    const strata = population.map((stratum) => ({ ...stratum, trials: 0, hits: 0 }));
    let rounds = 0;
    for (let totals; (totals = METHODS[method](strata, goal)); rounds++) {
      strata.forEach((one, at) => {
        one.hits += failuresIn(
          totals[at] - one.trials,
          one.failing - one.hits,
          one.size - one.trials,
          generator,
        );
        one.trials = totals[at];
      });
    }
    return {
      ...stratifiedEstimate(strata, confidence),
      rounds,
      injections: sumOf(strata, ({ trials }) => trials),
    };
  });
  const mean = (of) => sumOf(results, of) / runs;
  return {
    truth,
    coverage: mean(({ low, high }) => Number(low <= truth + 1e-12 && truth - 1e-12 <= high)),
    estimate: mean(({ estimate }) => estimate),
    injections: mean(({ injections }) => injections),
    rounds: mean(({ rounds }) => rounds),
    narrowest: Math.min(...results.map(({ low, high }) => high - low)),
    widestReach: Math.max(...results.map(reachOf)),
  };
}
