// Campaigns on only some of a circuit's fault classes, for `run` and `impact`.
import { InputError } from '../../base/errors.js';
import { keepClasses } from '../../gates/faults/select.js';
import { areasOf } from '../../gates/sim/universe.js';
import { sampleOf } from '../../base/stats/permutation.js';
import { type MarginOptions, precisionOf, sampleSize } from '../../base/stats/size.js';
import type { PreparedCircuit } from './prepare.js';

export interface SampleOptions extends MarginOptions {
  /** Runs only this many fault classes, in place of as many as `margin` takes. */
  readonly sample?: number;
}

export interface Subset {
  readonly kind: 'sampled' | 'chosen';
  /** In the circuit's list of classes. */
  readonly positions: readonly number[];
}

export interface FaultSampler {
  readonly confidence: number;
  /** Undefined if all classes are to run. */
  draw(prepared: PreparedCircuit): Subset | undefined;
}

/** Checks the options at once. */
export function samplerOf(options: SampleOptions, seed: number): FaultSampler {
  const { sample, margin } = options;
  const precision = precisionOf(options);
  if (sample !== undefined && margin !== undefined)
    throw new InputError('--sample and --margin both set the size of the sample. Give one of the two.');
  return {
    confidence: precision.confidence,
    draw({ faults: { faults } }) {
      const size = sample ?? (margin === undefined ? Infinity : sampleSize(faults.length, precision));
      if (size >= faults.length) return undefined;
      return { kind: 'sampled', positions: sampleOf(faults.length, size, seed, 'faults') };
    },
  };
}

export function narrowed(
  whole: PreparedCircuit,
  subset: Subset | undefined,
  confidence: number,
): PreparedCircuit {
  if (!subset) return whole;
  const { members, faults, classSizes } = whole.faults;
  const sample = {
    of: { total: members.length, simulated: faults.length },
    largestClass: classSizes.reduce((largest, size) => Math.max(largest, size)),
    largestClassArea: areasOf(whole.circuit, whole.faults).classes.reduce((largest, area) =>
      Math.max(largest, area),
    ),
    confidence,
  };
  return {
    ...whole,
    faults: keepClasses(whole.faults, subset.positions),
    ...(subset.kind === 'sampled' && { sample }),
  };
}
