// From the outcomes of a sample to estimates with intervals.
import type { Estimate, Interval } from '../../base/stats/interval.js';
import { deviationOf, weightedMean } from '../../base/stats/weighted.js';
import { sum } from '../../base/sum.js';
import type { Measured, Outcome } from './measure.js';
import type { Draw, Sample } from './samplers.js';
import { type Cell, exposureOf, isCrash } from './sites.js';

/** How much of a cell counts, from 0 to 1. */
export type Part = (cell: Cell) => number;

const WHOLE: Part = () => 1;

export class Estimator {
  /** Whether it estimates the accuracy itself, as the paper's samplers do, and not the loss. */
  private readonly isDirect: boolean;

  constructor(
    readonly sample: Sample,
    private readonly measured: Measured,
    private readonly confidence: number,
  ) {
    this.isDirect = sample.method !== 'loss' && sample.method !== 'exhaustive';
  }

  /** The chance that an upset strikes this part while it holds something. */
  exposure(part = WHOLE): number {
    return sum(this.sample.cells.map((cell) => part(cell) * exposureOf(cell)));
  }

  crashRate(part = WHOLE): number {
    return this.exposure((cell) => (isCrash(cell) ? part(cell) : 0));
  }

  sdcRate(part = WHOLE): Estimate {
    const running = withoutCrashes(part);
    return within(this.mean('sdc', running), { low: 0, high: this.exposure(running) });
  }

  /** What this part takes from the standard accuracy. */
  loss(part = WHOLE): Estimate {
    const { standardAccuracy } = this.measured;
    const exposure = this.exposure(withoutCrashes(part));
    const possible = { low: (standardAccuracy - 1) * exposure, high: standardAccuracy * exposure };
    const sampled = within(this.mean('loss', withoutCrashes(part)), possible);
    return linear(sampled, 1, standardAccuracy * this.crashRate(part));
  }

  /** From the first draws only, if their number is given. A poor sampler's value may lie outside 0 to 1. */
  rawAccuracy(draws?: number): Estimate {
    const { standardAccuracy } = this.measured;
    return this.isDirect
      ? linear(this.mean('accuracy', WHOLE, draws), 1, standardAccuracy * (1 - this.exposure()))
      : linear(
          this.mean('loss', withoutCrashes(WHOLE), draws),
          -1,
          standardAccuracy * (1 - this.crashRate()),
        );
  }

  accuracy(): Estimate {
    const idle = this.measured.standardAccuracy * (1 - this.exposure());
    return within(this.rawAccuracy(), { low: idle, high: idle + this.exposure(withoutCrashes(WHOLE)) });
  }

  /** Of the estimate of the accuracy that one draw gives. */
  deviation(): number {
    return deviationOf(this.terms(this.isDirect ? 'accuracy' : 'loss', WHOLE, this.sample.draws));
  }

  private terms(key: keyof Outcome, part: Part, draws: readonly Draw[]): number[] {
    return draws.map((draw) => {
      const weight = draw.weight * part(draw.cell);
      return weight && weight * (this.measured.outcomes.get(draw) as Outcome)[key];
    });
  }

  private mean(key: keyof Outcome, part: Part, draws?: number): Estimate {
    const terms = this.terms(key, part, this.sample.draws.slice(0, draws));
    const heaviest = [...this.sample.weights].reduce(
      (most, [cell, weight]) => Math.max(most, isCrash(cell) ? 0 : weight * part(cell)),
      0,
    );
    if (heaviest > 0)
      return weightedMean(terms, { low: key === 'loss' ? -heaviest : 0, high: heaviest }, this.confidence);
    const value = sum(terms) / Math.max(1, terms.length);
    return { value, low: value, high: value };
  }
}

export function withoutCrashes(part: Part): Part {
  return (cell) => (isCrash(cell) ? 0 : part(cell));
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
