// All that is said of one model.
import type { Hardened, ModelResilience, Share, SamplerResult, TypeShare } from './folder.js';
import { type Estimate, twoSidedQuantile } from '../../base/stats/interval.js';
import type { Network } from '../../onnx/network/network.js';
import { type Accelerator, rawFitOf } from './accelerator.js';
import { Estimator, linear, type Portion, RUNNING, WHOLE } from './estimate.js';
import { FLIP_FLOP_TYPES } from './choices.js';
import { macsOf } from './sites.js';
import type { Sample } from './samplers.js';
import type { Measurement } from './measure.js';
import { sumOf } from '../../base/lists.js';

/** The paper's test of convergence. */
const TOLERANCE = 0.003;
const POINTS_PER_DECADE = 8;
const FIRST_POINT = 10;

/** The samples are that of the result, that of the software-only estimate, and those to compare with. */
export function findingsOf(
  network: Network,
  accelerator: Accelerator,
  samples: readonly Sample[],
  measured: Measurement,
  confidence: number,
): Omit<ModelResilience, 'model' | 'inputs' | 'preprocessing' | 'rank' | 'isBehind'> {
  const { standardAccuracy } = measured;
  const [main, software, ...others] = samples.map((sample) => new Estimator(sample, measured, confidence));
  const { value: resiliencyAccuracy, low, high } = main.accuracy();
  const rawFit = rawFitOf(accelerator);
  const fitOf = (portion: Portion): Estimate | null =>
    rawFit === null ? null : linear(main.sdcRate(portion), rawFit, rawFit * main.crashRate(portion));
  const shareOf = (portion: Portion): Share => ({
    probability: sumOf(main.sample.planes, (plane) => portion(plane) * plane.probability),
    loss: main.loss(portion),
    sdcRate: main.sdcRate(portion),
  });
  const typesIn = (portion: Portion): TypeShare[] =>
    FLIP_FLOP_TYPES.map((type) => ({
      type,
      ...shareOf((plane) => (plane.type === type ? portion(plane) : 0)),
    }));
  const harden = (hardened: Hardened['hardened']): Hardened => {
    const { fit, hardenedFit } = accelerator;
    const removed: Portion = ({ type }) =>
      hardened === 'all' || hardened === type ? Math.max(0, 1 - hardenedFit[type] / fit[type]) : 0;
    const left: Portion = (plane) => 1 - removed(plane);
    return {
      hardened,
      gain: main.loss(removed),
      resiliencyAccuracy: linear(main.loss(left), -1, standardAccuracy),
      fit: fitOf(left),
    };
  };
  return {
    standardAccuracy,
    resiliencyAccuracy,
    low,
    high,
    withoutGlobalControl: linear(main.loss(RUNNING), -1, standardAccuracy),
    softwareAccuracy: software.accuracy(),
    sdcRate: main.sdcRate(),
    crashRate: main.crashRate(),
    rawFit,
    fit: fitOf(WHOLE),
    sdcFit: fitOf(RUNNING),
    sites: sumOf(main.sample.planes, ({ variables }) => variables),
    types: typesIn(WHOLE),
    layers: network.layers.map((layer, at) => {
      const inLayer: Portion = (plane) => Number(plane.layer === at);
      return { layer: layer.name, macs: macsOf(layer), ...shareOf(inLayer), types: typesIn(inLayer) };
    }),
    hardenings: [...FLIP_FLOP_TYPES, 'all' as const].map(harden),
    samplers: [main, ...others].map((estimator) => samplerResult(estimator, confidence)),
  };
}

function samplerResult(estimator: Estimator, confidence: number): SamplerResult {
  const { method, draws, importances } = estimator.sample;
  const deviation = importances.size > 0 && draws.length > 1 ? estimator.deviation() : null;
  return {
    sampler: method,
    samples: draws.length,
    resiliencyAccuracy: estimator.accuracy(),
    deviation,
    // Draws that were all alike say nothing of the spread.
    samplesToConverge: deviation
      ? Math.ceil(((twoSidedQuantile(confidence) * deviation) / TOLERANCE) ** 2)
      : null,
    convergence: (importances.size > 0 ? pointsUpTo(draws.length) : []).map((samples) => ({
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
