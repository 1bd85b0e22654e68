// All that is said of one model.
import { sum } from '../../base/sum.js';
import type { Hardened, ModelResilience, Share, SamplerResult } from './folder.js';
import { type Estimate, twoSidedQuantile } from '../../base/stats/interval.js';
import type { Network } from '../../onnx/network/network.js';
import { type Accelerator, rawFitOf } from './accelerator.js';
import { type Estimator, linear, type Part, withoutCrashes } from './estimate.js';
import { FLIP_FLOP_TYPES } from './choices.js';
import { macsOf } from './sites.js';

/** The paper's test of convergence. */
const TOLERANCE = 0.003;
const POINTS_PER_DECADE = 8;
const FIRST_POINT = 10;

export interface Estimators {
  readonly main: Estimator;
  readonly software: Estimator;
  readonly others: readonly Estimator[];
}

export function findingsOf(
  network: Network,
  accelerator: Accelerator,
  { main, software, others }: Estimators,
  { standardAccuracy, confidence }: { standardAccuracy: number; confidence: number },
): Omit<ModelResilience, 'model' | 'inputs' | 'preprocessing' | 'rank' | 'isBehind'> {
  const { value: resiliencyAccuracy, low, high } = main.accuracy();
  const rawFit = rawFitOf(accelerator);
  const fitOf = (part: Part): Estimate | null =>
    rawFit === null ? null : linear(main.sdcRate(part), rawFit, rawFit * main.crashRate(part));
  const shareOf = (part: Part): Share => ({
    probability: sum(main.sample.cells.map((cell) => part(cell) * cell.probability)),
    loss: main.loss(part),
    sdcRate: main.sdcRate(part),
  });
  const harden = (hardened: Hardened['hardened']): Hardened => {
    const { fit, hardenedFit } = accelerator;
    const removed: Part = ({ type }) =>
      hardened === 'all' || hardened === type ? Math.max(0, 1 - hardenedFit[type] / fit[type]) : 0;
    const left: Part = (cell) => 1 - removed(cell);
    return {
      hardened,
      gain: main.loss(removed),
      resiliencyAccuracy: linear(main.loss(left), -1, standardAccuracy),
      fit: fitOf(left),
    };
  };
  const running = withoutCrashes(() => 1);
  return {
    standardAccuracy,
    resiliencyAccuracy,
    low,
    high,
    withoutGlobalControl: linear(main.loss(running), -1, standardAccuracy),
    softwareAccuracy: software.accuracy(),
    sdcRate: main.sdcRate(),
    crashRate: main.crashRate(),
    rawFit,
    fit: fitOf(() => 1),
    sdcFit: fitOf(running),
    sites: sum(main.sample.cells.map(({ variables }) => variables)),
    types: FLIP_FLOP_TYPES.map((type) => ({ type, ...shareOf((cell) => Number(cell.type === type)) })),
    layers: network.layers.map((layer, at) => ({
      layer: layer.name,
      macs: macsOf(layer),
      ...shareOf((cell) => Number(cell.layer === at)),
      types: FLIP_FLOP_TYPES.map((type) => ({
        type,
        ...shareOf((cell) => Number(cell.layer === at && cell.type === type)),
      })),
    })),
    hardenings: [...FLIP_FLOP_TYPES, 'all' as const].map(harden),
    samplers: [main, ...others].map((estimator) => samplerResult(estimator, confidence)),
  };
}

function samplerResult(estimator: Estimator, confidence: number): SamplerResult {
  const { method, draws, weights } = estimator.sample;
  const deviation = weights.size > 0 && draws.length > 1 ? estimator.deviation() : null;
  return {
    sampler: method,
    samples: draws.length,
    resiliencyAccuracy: estimator.accuracy(),
    deviation,
    // Draws that were all alike say nothing of the spread.
    samplesToConverge: deviation
      ? Math.ceil(((twoSidedQuantile(confidence) * deviation) / TOLERANCE) ** 2)
      : null,
    convergence: (weights.size > 0 ? pointsUpTo(draws.length) : []).map((samples) => ({
      samples,
      ...estimator.rawAccuracy(samples),
    })),
  };
}

function pointsUpTo(last: number): number[] {
  const steps = Math.max(0, Math.ceil(Math.log10(last / FIRST_POINT) * POINTS_PER_DECADE));
  const points = Array.from({ length: steps }, (_, at) =>
    Math.round(FIRST_POINT * 10 ** (at / POINTS_PER_DECADE)),
  );
  return [...points.filter((point) => point < last), last];
}
