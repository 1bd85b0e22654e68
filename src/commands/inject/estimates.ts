// From counts to rates. Nothing else goes in, so the counts of several runs over parts of one sample can be added first.
import { stoppingConfidence } from '../../base/stats/iterate.js';
import { type RateEstimate, stratifiedEstimate, type Stratum } from '../../base/stats/strata.js';
import { type Grouping, FAULTS_PER_BIT } from '../plan/choices.js';
import { type WeightPlane, faultsIn, type Group, groupsOf, type Place } from '../plan/population.js';
import { type SampleDesign, isAdaptive } from './design.js';
import { sumOf, groupBy } from '../../base/lists.js';

/** Whole numbers. */
export interface Counts extends WeightPlane {
  injections: number;
  /** Images whose class changed, over all injections. */
  failures: number;
}

export interface Rate extends RateEstimate {
  readonly population: number;
  readonly injections: number;
  readonly failures: number;
}

export type PlacedRate = Place & Rate;

/** The parts of these planes that are sampled apart. */
export function strataOf<Member extends WeightPlane>(
  planes: readonly Member[],
  { by, strata }: SampleDesign,
): Group<Member>[] {
  const finer = by.includes('layer') ? 'layer-bit' : 'bit';
  return groupsOf(planes, strata === 'bit' ? finer : by);
}

/** Of the two stuck-at faults of a bit, one changes nothing. With strata, only the other is ever drawn. */
export function drawnShare({ strata, faultModel }: Pick<SampleDesign, 'strata' | 'faultModel'>): number {
  return strata === 'bit' ? 1 / FAULTS_PER_BIT[faultModel] : 1;
}

/** With one image for each fault, what is drawn is a pair of a fault and an image. */
export function drawsPerFault({ imagesPerFault, images }: SampleDesign): number {
  return imagesPerFault === 'all' ? 1 : images;
}

/** A stratum's part in the rate of a region of `population` faults, of which `inside` lie in the stratum. */
export function stratumOf(
  planes: readonly Counts[],
  design: SampleDesign,
  population: number,
  inside = planes,
): Stratum {
  const drawable = faultsIn(planes) * drawnShare(design);
  return {
    share: drawable / population,
    size: drawable * drawsPerFault(design),
    trials: sumOf(planes, ({ injections }) => injections),
    hits: sumOf(inside, ({ failures }) => failures) / (design.images / drawsPerFault(design)),
  };
}

/** A group that cuts across the strata, such as a layer of a network-wise run, counts the failures outside it as misses. */
export function ratesOf(counts: readonly Counts[], design: SampleDesign, by: Grouping): PlacedRate[] {
  const confidence = isAdaptive(design.method) ? stoppingConfidence(design.confidence) : design.confidence;
  const homes = new Map(
    strataOf(counts, design).flatMap(({ planes }) => planes.map((plane) => [plane, planes])),
  );
  const capped = (rate: number): number => Math.min(rate, drawnShare(design));
  return groupsOf(counts, by).map(({ place, planes }) => {
    const population = faultsIn(planes);
    const parts = [...groupBy(planes, (plane) => homes.get(plane) as readonly Counts[])];
    const strata = parts.map(([home, inside]) => stratumOf(home, design, population, inside));
    const { estimate, low, high } = stratifiedEstimate(strata, confidence);
    return {
      ...place,
      population,
      estimate: capped(estimate),
      low: capped(low),
      high: capped(high),
      injections: sumOf(planes, ({ injections }) => injections),
      failures: sumOf(planes, ({ failures }) => failures),
    };
  });
}
