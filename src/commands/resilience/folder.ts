// The result folder of `resilience`. Accuracies, losses and rates are shares from 0 to 1.
import { csvTable } from '../../base/io/csv.js';
import type { TaskCounts } from '../../base/executor/executor.js';
import type { HashedFile } from '../../base/io/files.js';
import type { Files } from '../../base/store/common.js';
import { notSummaryOf, type StoredFolder } from '../../base/store/stored.js';
import type { Estimate } from '../../base/stats/interval.js';
import type { Images } from '../../onnx/images/images.js';
import type { Accelerator } from './accelerator.js';
import type { FlipFlopType, Method } from './choices.js';
import type { InferenceSummary } from '../../onnx/network/summary.js';

/** What some of the sites add to the whole. */
export interface Share {
  /** That an upset strikes them. */
  readonly probability: number;
  readonly loss: Estimate;
  readonly sdcRate: Estimate;
}

export interface TypeShare extends Share {
  readonly type: FlipFlopType;
}

interface LayerShare extends Share {
  readonly layer: string;
  readonly macs: number;
  readonly types: readonly TypeShare[];
}

export interface Hardened {
  readonly hardened: FlipFlopType | 'all';
  readonly gain: Estimate;
  readonly resiliencyAccuracy: Estimate;
  readonly fit: Estimate | null;
}

export interface SamplerResult {
  readonly sampler: Method;
  readonly samples: number;
  readonly resiliencyAccuracy: Estimate;
  /** Of the estimate from a single sample. */
  readonly deviation: number | null;
  /** How many bring the estimate within 0.3 points at the confidence asked for, by the normal approximation. */
  readonly samplesToConverge: number | null;
  /** Not held to the range from 0 to 1. */
  readonly convergence: readonly (Estimate & { readonly samples: number })[];
}

interface Headline {
  readonly model: string;
  readonly standardAccuracy: number;
  readonly resiliencyAccuracy: number;
  readonly low: number;
  readonly high: number;
}

export interface ModelResilience extends Headline {
  readonly rank: number;
  /** Whether its interval lies wholly below that of the best. */
  readonly isBehind: boolean;
  /** If upsets of global control did no harm. */
  readonly withoutGlobalControl: Estimate;
  readonly softwareAccuracy: Estimate;
  /** The shares of upsets that change the class without a crash, and that crash. */
  readonly sdcRate: Estimate;
  readonly crashRate: number;
  /** In 10⁹ hours: upsets, those that crash or change the class, and the latter alone. */
  readonly rawFit: number | null;
  readonly fit: Estimate | null;
  readonly sdcFit: Estimate | null;
  readonly sites: number;
  readonly types: readonly TypeShare[];
  readonly layers: readonly LayerShare[];
  readonly hardenings: readonly Hardened[];
  /** First the one that gave the result. */
  readonly samplers: readonly SamplerResult[];
  readonly inputs: readonly HashedFile[];
  readonly preprocessing: Images['preprocessing'];
}

/** Its headline is that of the best model. */
export interface ResilienceSummary extends InferenceSummary<'resilience'>, Headline {
  readonly options: {
    readonly sampler: Method;
    readonly sample: number;
    readonly compare: number;
    readonly imagesPerFault: number | 'all';
    readonly confidence: number;
  };
  readonly accelerator: Accelerator;
  /** Best first. */
  readonly models: readonly ModelResilience[];
  readonly tasks: TaskCounts;
}

export const FILES = { losses: 'losses.csv', convergence: 'convergence.csv' };

export function filesOf({ models }: ResilienceSummary): Files {
  const spread = ({ value, low, high }: Estimate): number[] => [value, low, high];
  const losses = models.flatMap(({ model, layers }) =>
    layers.flatMap(({ layer, types }) => types.map((share) => ({ model, layer, ...share }))),
  );
  const points = models.flatMap(({ model, samplers }) =>
    samplers.flatMap(({ sampler, convergence }) =>
      convergence.map((point) => ({ model, sampler, ...point })),
    ),
  );
  return {
    [FILES.losses]: csvTable(
      'model,layer,type,probability,loss,loss_low,loss_high,sdc,sdc_low,sdc_high'.split(','),
      losses,
      (row) => [row.model, row.layer, row.type, row.probability, ...spread(row.loss), ...spread(row.sdcRate)],
    ),
    [FILES.convergence]: csvTable(
      'model,sampler,samples,resiliency_accuracy,low,high'.split(','),
      points,
      (row) => [row.model, row.sampler, row.samples, ...spread(row)],
    ),
  };
}

export function resultIn({ folder, summary }: StoredFolder<ResilienceSummary>): ResilienceSummary {
  if (!summary.models?.length || !summary.accelerator) throw notSummaryOf(folder, ['resilience']);
  return summary;
}
