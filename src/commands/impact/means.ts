// What `impact` says of a hardening, from the outcomes of all its faults. `merge` comes here too.
import type { SampleFrame } from '../../gates/metrics/estimates.js';
import type { HardeningImpact, MeanImpact, Outcome } from '../../campaign/results/impact.js';
import { finiteInterval } from '../../base/stats/finite.js';
import { boundedMeanInterval } from '../../base/stats/fixed-sample.js';
import type { Estimate } from '../../base/stats/interval.js';
import { sum } from '../../base/sum.js';

export function hardeningImpact(
  known: Pick<HardeningImpact, 'hardening' | 'impactFile' | 'faultFree'>,
  outcomes: readonly Outcome[],
  classSizes: readonly number[],
  sample: SampleFrame | undefined,
): HardeningImpact {
  return {
    ...known,
    ...meanImpact(outcomes),
    worstAccuracy: outcomes.reduce((worst, { accuracy }) => Math.min(worst, accuracy.value), 1),
    worstSdc1: outcomes.reduce((worst, { sdc1 }) => Math.max(worst, sdc1.value), 0),
    sampled: sample && sampledMeans(outcomes, sample),
    allFaults: meanImpact(outcomes, classSizes),
  };
}

function sampledMeans(
  outcomes: readonly Outcome[],
  { of, confidence }: SampleFrame,
): HardeningImpact['sampled'] {
  const means = meanImpact(outcomes);
  const estimate = (key: keyof Outcome): Estimate => ({
    value: means[key],
    ...boundedMeanInterval(
      Float64Array.from(outcomes, (outcome) => outcome[key].value),
      1,
      confidence,
    ),
  });
  const hits = outcomes.filter(({ sdc1 }) => sdc1.value > 0).length;
  const critical = {
    value: means.critical,
    ...finiteInterval(hits, outcomes.length, of.simulated, confidence),
  };
  return { accuracy: estimate('accuracy'), sdc1: estimate('sdc1'), critical };
}

function meanImpact(outcomes: readonly Outcome[], weights?: readonly number[]): MeanImpact {
  const total = weights ? sum(weights) : outcomes.length;
  // Summing differences from the first keeps the mean of equal values exact.
  const mean = (valueOf: (outcome: Outcome) => number): number => {
    const first = valueOf(outcomes[0]);
    const rest = sum(outcomes.map((each, at) => (weights?.[at] ?? 1) * (valueOf(each) - first)));
    return first + rest / total;
  };
  return {
    accuracy: mean(({ accuracy }) => accuracy.value),
    sdc1: mean(({ sdc1 }) => sdc1.value),
    critical: mean(({ sdc1 }) => Number(sdc1.value > 0)),
  };
}
