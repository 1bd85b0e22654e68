// What `impact` says of a hardening, from the outcomes of all its faults. `merge` comes here too.
import type { SampleFrame } from '../../gates/metrics/estimates.js';
import type {
  HardeningImpact,
  MeanImpact,
  NetworkScore,
  FaultImpact,
} from '../../campaign/results/impact.js';
import { finiteInterval } from '../../base/stats/finite.js';
import { boundedMeanInterval } from '../../base/stats/fixed-sample.js';
import type { Estimate } from '../../base/stats/interval.js';
import { sumOf } from '../../base/lists.js';

export function hardeningImpact(
  known: Pick<HardeningImpact, 'hardening' | 'impactFile' | 'faultFree'>,
  faults: readonly FaultImpact[],
  sample: SampleFrame | undefined,
): HardeningImpact {
  return {
    ...known,
    ...meanImpact(faults),
    worstAccuracy: faults.reduce((worst, { accuracy }) => Math.min(worst, accuracy.value), 1),
    worstSdc1: faults.reduce((worst, { sdc1 }) => Math.max(worst, sdc1.value), 0),
    sampled: sample && sampledMeans(faults, sample),
    allFaults: meanImpact(faults, ({ classSize }) => classSize),
  };
}

function sampledMeans(
  faults: readonly FaultImpact[],
  { of, confidence }: SampleFrame,
): HardeningImpact['sampled'] {
  const means = meanImpact(faults);
  const estimate = (key: keyof NetworkScore): Estimate => {
    const values = Float64Array.from(faults, (outcome) => outcome[key].value);
    return { value: means[key], ...boundedMeanInterval(values, 1, confidence) };
  };
  const hits = faults.filter(({ sdc1 }) => sdc1.value > 0).length;
  const critical = {
    value: means.critical,
    ...finiteInterval(hits, faults.length, of.simulated, confidence),
  };
  return { accuracy: estimate('accuracy'), sdc1: estimate('sdc1'), critical };
}

/** Each fault counts as often as `countOf` says. */
function meanImpact(
  faults: readonly FaultImpact[],
  countOf: (fault: FaultImpact) => number = () => 1,
): MeanImpact {
  const total = sumOf(faults, countOf);
  // Summing differences from the first keeps the mean of equal values exact.
  const mean = (valueOf: (outcome: NetworkScore) => number): number => {
    const first = valueOf(faults[0]);
    const rest = sumOf(faults, (each) => countOf(each) * (valueOf(each) - first));
    return first + rest / total;
  };
  return {
    accuracy: mean(({ accuracy }) => accuracy.value),
    sdc1: mean(({ sdc1 }) => sdc1.value),
    critical: mean(({ sdc1 }) => Number(sdc1.value > 0)),
  };
}
