// Samples drawn without replacement from a list of known length.
import { exactInterval, type Interval } from './interval.js';

/**
 * The exact (hypergeometric) interval for the share of hits in the whole population. It covers at least as often as it
 * says, narrows as the sample nears the population, and is a point only once all has been seen.
 */
export function finiteInterval(
  hits: number,
  trials: number,
  population: number,
  confidence: number,
): Interval {
  if (trials === 0) return { low: 0, high: 1 };
  if (trials >= population) return { low: hits / trials, high: hits / trials };
  if (population > Number.MAX_SAFE_INTEGER) return exactInterval(hits, trials, confidence);
  const tail = (1 - confidence) / 2;
  const fewest = population - mostHits(trials - hits, trials, population, tail);
  const most = mostHits(hits, trials, population, tail);
  return {
    low: Math.min(hits / trials, fewest / population),
    high: Math.max(hits / trials, most / population),
  };
}

/** The most hits that the population can hold without making a sample with so few a surprise. One unseen is always allowed. */
function mostHits(hits: number, trials: number, population: number, tail: number): number {
  let [plausible, ruledOut] = [hits + 1, population - (trials - hits) + 1];
  while (ruledOut - plausible > 1) {
    const middle = plausible + Math.floor((ruledOut - plausible) / 2);
    if (chanceOfAtMost(hits, trials, middle, population) > tail) plausible = middle;
    else ruledOut = middle;
  }
  return plausible;
}

const NEGLIGIBLE = 1e-30;

/** Terms are taken relative to the largest, so that no factorial of the population is needed. */
function chanceOfAtMost(hits: number, trials: number, marked: number, population: number): number {
  const growth = (from: number): number =>
    ((marked - from) * (trials - from)) / ((from + 1) * (population - marked - trials + from + 1));
  const [fewest, most] = [Math.max(0, trials - (population - marked)), Math.min(trials, marked)];
  const mode = Math.min(most, Math.max(fewest, Math.floor(((trials + 1) * (marked + 1)) / (population + 2))));
  let [within, all] = [0, 0];
  const add = (count: number, term: number): void => {
    all += term;
    if (count <= hits) within += term;
  };
  for (let count = mode, term = 1; count <= most && term > NEGLIGIBLE; count++) {
    add(count, term);
    term *= growth(count);
  }
  for (let count = mode - 1, term = 1; count >= fewest && term > NEGLIGIBLE; count--) {
    term /= growth(count);
    add(count, term);
  }
  return within / all;
}
