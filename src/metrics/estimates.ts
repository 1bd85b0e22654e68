// What a sample of the fault classes says of them all.
import type { FaultCounts } from '../faults/list.js';
import { finiteInterval } from '../stats/finite.js';
import { boundedMeanInterval, medianInterval } from '../stats/fixed-sample.js';
import type { Interval } from '../stats/interval.js';
import { sum } from '../sum.js';
import type { Columns } from '../table/columns.js';
import type { Rates } from './campaign.js';
import type { FaultMetrics } from './fault.js';
import type { RedMode } from './sums.js';

/** What a sample of the fault classes was drawn from. */
export interface SampleFrame {
  /** The counts of a campaign on all faults. */
  readonly of: FaultCounts;
  readonly largestClass: number;
  /** Of each interval by itself. */
  readonly confidence: number;
}

export interface RateIntervals extends Readonly<
  Record<'fapr' | 'errorRate' | 'correctPerBillion' | 'ber', Interval>
> {
  /** It has no upper end if nothing errs. */
  readonly mobe: { readonly low: number; readonly high: number | null };
}

export interface Sample extends SampleFrame {
  /** For the figures of a campaign on all faults. `med`, `wmed`, `mred` and `mse` are for their means. */
  readonly intervals: RateIntervals &
    Readonly<Record<'med' | 'wmed' | 'mred' | 'mse' | 'medianMed', Interval>> & {
      readonly allFaults: RateIntervals;
    };
}

interface Drawn {
  readonly metrics: Columns<FaultMetrics>;
  readonly classSizes: readonly number[];
  readonly allFaults: Rates;
  readonly resultBits: number;
  readonly red: RedMode;
}

type Mean = 'errorRate' | 'ber' | 'med' | 'wmed' | 'mred' | 'mse';

export function estimatesOf(
  frame: SampleFrame,
  { metrics, classSizes, allFaults, resultBits, red }: Drawn,
): Sample {
  const { of, largestClass, confidence } = frame;
  const mean = (key: Mean, most: number): Interval => boundedMeanInterval(metrics[key], most, confidence);
  const erring = metrics.errors.map((errors) => Number(errors > 0));
  const hits = sum(erring);

  // The figure itself divides by the sizes of the classes drawn, and so may lie outside.
  const bySize = (shares: Float64Array, figure: number): Interval => {
    const weighted = shares.map((share, at) => share * classSizes[at]);
    const { low, high } = boundedMeanInterval(weighted, largestClass, confidence);
    const meanSize = of.total / of.simulated;
    return { low: Math.min(figure, low / meanSize), high: Math.max(figure, Math.min(1, high / meanSize)) };
  };
  const largest = 2 ** resultBits - 1;
  return {
    ...frame,
    intervals: {
      ...ratesFrom(
        finiteInterval(hits, erring.length, of.simulated, confidence),
        mean('errorRate', 1),
        mean('ber', 1),
      ),
      med: mean('med', largest),
      wmed: mean('wmed', largest),
      mred: mean('mred', red === 'symmetric' ? 2 : largest),
      mse: mean('mse', largest ** 2),
      medianMed: medianInterval(metrics.med, largest, of.simulated, confidence),
      allFaults: ratesFrom(
        bySize(erring, allFaults.fapr),
        bySize(metrics.errorRate, 1 / (allFaults.mobe ?? Infinity)),
        bySize(metrics.ber, allFaults.ber),
      ),
    },
  };
}

function ratesFrom(fapr: Interval, errorRate: Interval, ber: Interval): RateIntervals {
  const { low, high } = errorRate;
  return {
    fapr,
    errorRate,
    mobe: { low: 1 / high, high: low === 0 ? null : 1 / low },
    correctPerBillion: { low: 1e9 * (1 - high), high: 1e9 * (1 - low) },
    ber,
  };
}
