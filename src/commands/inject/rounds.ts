// Runs a method: each group asks for its next round, and the rounds of all groups are injected together.
import { nextRound, proportionalTrials, type Round } from '../../base/stats/iterate.js';
import { reachOf, type Stratum } from '../../base/stats/strata.js';
import { planOf } from '../plan/plan.js';
import { faultsIn, groupsOf, type WeightPopulation } from '../plan/population.js';
import { type SampleDesign, isAdaptive } from './design.js';
import { drawerOf, type Injection } from './draw.js';
import { type Counts, type PlacedRate, ratesOf, strataOf, stratumOf } from './estimates.js';
import { sumOf } from '../../base/lists.js';

/** A group after one of its rounds. The counts include those of earlier rounds. */
export interface Iteration extends PlacedRate {
  /** From 1. */
  readonly round: number;
  /** The rate and the margin that the round was sized for; null if it was exhaustive. */
  readonly p: number | null;
  readonly margin: number | null;
  /** The longer arm of the interval. */
  readonly reached: number;
}

/** Must add each injection, and its failures, to its plane. */
type Inject = (injections: Iterable<Injection<Counts>>, count: number, round: number) => Promise<void>;

export type Sizing = Pick<Iteration, 'p' | 'margin'>;

export async function runRounds(
  population: WeightPopulation,
  design: SampleDesign,
  inject: Inject,
): Promise<{ counts: Counts[]; iterations: Iteration[] }> {
  const counts = population.planes.map((plane) => ({ ...plane, injections: 0, failures: 0 }));
  const sizeRound = sizerOf(population, design);
  const groups = groupsOf(counts, design.by).map(({ planes }) => ({
    faults: faultsIn(planes),
    strata: strataOf(planes, design).map((stratum) => ({
      ...stratum,
      draw: drawerOf(stratum, population, design),
    })),
  }));
  const iterations: Iteration[] = [];
  for (let round = 1; ; round++) {
    const open = groups.flatMap(({ strata, faults }, group) => {
      const before = strata.map(({ planes }) => stratumOf(planes, design, faults));
      const sizing = sizeRound(before, group);
      if (!sizing) return [];
      const spans = strata.map(({ draw }, at) => ({ draw, from: before[at].trials, to: sizing.trials[at] }));
      return [{ group, sizing, spans }];
    });
    if (open.length === 0) return { counts, iterations };
    const spans = open.flatMap((one) => one.spans);
    const count = sumOf(spans, ({ from, to }) => to - from);
    await inject(drawsOf(spans), count, round);
    const rates = ratesOf(counts, design, design.by);
    for (const { group, sizing } of open) iterations.push(iterationOf(round, rates[group], sizing));
  }
}

export function iterationOf(round: number, rate: PlacedRate, { p, margin }: Sizing): Iteration {
  return { round, ...rate, p, margin, reached: reachOf(rate) };
}

/** Gives a group's next round, or null when it is done. */
function sizerOf(
  population: WeightPopulation,
  design: SampleDesign,
): (strata: readonly Stratum[], group: number) => (Sizing & Pick<Round, 'trials'>) | null {
  const { method, margin, confidence, t } = design;
  if (isAdaptive(method)) return (strata) => nextRound(strata, { ...design, method });
  const sizedAs = method === 'exhaustive' ? 'one-step' : method;
  const { groups } = planOf(population, { margin, confidence, t }, { ...design, method: sizedAs });
  return (strata, group) => {
    if (strata[0].trials > 0) return null;
    const { p, samples, population: faults } = groups[group];
    if (method === 'exhaustive') return { p: null, margin: null, trials: [faults] };
    return { p, margin, trials: proportionalTrials(strata, samples) };
  };
}

function* drawsOf<Drawn>(
  spans: readonly { draw: (at: number) => Drawn; from: number; to: number }[],
): Generator<Drawn> {
  for (const { draw, from, to } of spans) for (let at = from; at < to; at++) yield draw(at);
}
