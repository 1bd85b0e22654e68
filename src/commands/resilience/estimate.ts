// From the harm that a sample does to estimates with intervals.
import type { Estimate, Interval } from '../../base/stats/interval.js';
import { deviationOf, weightedMean } from '../../base/stats/weighted.js';
import type { Measurement, Harm } from './measure.js';
import type { Draw, Sample } from './samplers.js';
import { type SitePlane, exposureOf, isCrash } from './sites.js';
import { sumOf, sum } from '../../base/lists.js';

/** How much of a plane counts, from 0 to 1. */
export type Portion = (plane: SitePlane) => number;

export const WHOLE: Portion = () => 1;
/** All but what crashes. */
export const RUNNING = withoutCrashes(WHOLE);

export class Estimator {
  /** Whether it estimates the accuracy itself, as the paper's samplers do, and not the loss. */
  private readonly isDirect: boolean;

  constructor(
    readonly sample: Sample,
    private readonly measured: Measurement,
    private readonly confidence: number,
  ) {
    this.isDirect = sample.method !== 'loss' && sample.method !== 'exhaustive';
  }

  /** The chance that an upset strikes this portion while it holds something. */
  exposure(portion = WHOLE): number {
    return sumOf(this.sample.planes, (plane) => portion(plane) * exposureOf(plane));
  }

  crashRate(portion = WHOLE): number {
    return this.exposure((plane) => (isCrash(plane) ? portion(plane) : 0));
  }

  sdcRate(portion = WHOLE): Estimate {
    const running = withoutCrashes(portion);
    return within(this.mean('sdc', running), { low: 0, high: this.exposure(running) });
  }

  /** What this portion takes from the standard accuracy. */
  loss(portion = WHOLE): Estimate {
    const { standardAccuracy } = this.measured;
    const exposure = this.exposure(withoutCrashes(portion));
    const possible = { low: (standardAccuracy - 1) * exposure, high: standardAccuracy * exposure };
    const sampled = within(this.mean('loss', withoutCrashes(portion)), possible);
    return linear(sampled, 1, standardAccuracy * this.crashRate(portion));
  }

  /** From the first draws only, if their number is given. A poor sampler's value may lie outside 0 to 1. */
  rawAccuracy(draws?: number): Estimate {
    const { standardAccuracy } = this.measured;
    return this.isDirect
      ? linear(this.mean('accuracy', WHOLE, draws), 1, standardAccuracy * (1 - this.exposure()))
      : linear(this.mean('loss', RUNNING, draws), -1, standardAccuracy * (1 - this.crashRate()));
  }

  accuracy(): Estimate {
    const idle = this.measured.standardAccuracy * (1 - this.exposure());
    return within(this.rawAccuracy(), { low: idle, high: idle + this.exposure(RUNNING) });
  }

  /** Of the estimate of the accuracy that one draw gives. */
  deviation(): number {
    return deviationOf(this.terms(this.isDirect ? 'accuracy' : 'loss', WHOLE, this.sample.draws));
  }

  private terms(key: keyof Harm, portion: Portion, draws: readonly Draw[]): number[] {
    return draws.map((draw) => {
      const importance = draw.importance * portion(draw.plane);
      return importance && importance * (this.measured.harms.get(draw) as Harm)[key];
    });
  }

  private mean(key: keyof Harm, portion: Portion, draws?: number): Estimate {
    const terms = this.terms(key, portion, this.sample.draws.slice(0, draws));
    let heaviest = 0;
    for (const [plane, importance] of this.sample.importances)
      if (!isCrash(plane)) heaviest = Math.max(heaviest, importance * portion(plane));
    if (heaviest > 0)
      return weightedMean(terms, { low: key === 'loss' ? -heaviest : 0, high: heaviest }, this.confidence);
    const value = sum(terms) / Math.max(1, terms.length);
    return { value, low: value, high: value };
  }
}

function withoutCrashes(portion: Portion): Portion {
  return (plane) => (isCrash(plane) ? 0 : portion(plane));
}

/** factor · estimate + offset */
export function linear({ value, low, high }: Estimate, factor: number, offset: number): Estimate {
  const [from, to] = factor < 0 ? [high, low] : [low, high];
  return { value: factor * value + offset, low: factor * from + offset, high: factor * to + offset };
}

function within(estimate: Estimate, possible: Interval): Estimate {
  const clamp = (value: number): number => Math.min(possible.high, Math.max(possible.low, value));
  const [value, low, high] = [estimate.value, estimate.low, estimate.high].map(clamp);
  // An interval that misses all possible values is known to be wrong, and would shrink to a point.
  return low === high && estimate.low < estimate.high ? { value, ...possible } : { value, low, high };
}
