// What the folder of `impact` holds beyond that of a run.
import { fieldText, csvTable, numberIn } from '../../base/io/csv.js';
import type { Stuck } from '../../gates/faults/sites.js';
import type { HashedFile } from '../../base/io/files.js';
import type { Estimate } from '../../base/stats/interval.js';
import type { Shard } from '../../base/store/shard.js';
import type { Summary } from './summary.js';
import type { Load, PlacementOptions } from '../../onnx/network/array.js';
import type { NetworkSettings } from '../../onnx/network/summary.js';

export const IMPACT_FILE = 'impact.csv';

/** What the network does with one product table. */
export interface NetworkScore {
  readonly accuracy: Estimate;
  readonly sdc1: Estimate;
}

/** A row of impact.csv. */
export interface FaultImpact extends NetworkScore {
  readonly site: string;
  readonly stuck: Stuck;
  readonly classSize: number;
  readonly block: string;
}

interface NetworkSummary {
  /** The model, the images and the labels. */
  readonly inputs: readonly HashedFile[];
  readonly images: number;
  /** With exact multipliers. */
  readonly accuracy: Estimate;
  /** With the fault-free circuit in the position, from which SDC-1 is measured. */
  readonly circuitAccuracy: Estimate;
  /** How many distinct product tables were run. */
  readonly tables: number;
  readonly load: Load;
}

export interface MeanImpact {
  readonly accuracy: number;
  readonly sdc1: number;
  /** The share of the faults that change any image's class. */
  readonly critical: number;
}

export interface HardeningImpact extends MeanImpact {
  /** As typed. */
  readonly hardening: string;
  /** Relative to the folder; null when none was written. */
  readonly impactFile: string | null;
  /** The circuit with this hardening and no fault. */
  readonly faultFree: NetworkScore;
  readonly worstAccuracy: number;
  readonly worstSdc1: number;
  /** If the faults are a sample: what the means over all classes would be on these images. */
  readonly sampled?: Readonly<Record<keyof MeanImpact, Estimate>>;
  /** Weighted by class size. */
  readonly allFaults: MeanImpact;
}

export interface ImpactSummary extends Summary {
  readonly command: 'impact';
  readonly options: Summary['options'] & PlacementOptions & NetworkSettings & { readonly confidence: number };
  readonly network: NetworkSummary;
  /** Present if only some of the circuit's classes were run. */
  readonly subset?: { readonly kind: 'sampled' | 'chosen'; readonly classes: number; readonly of: number };
  /** One for each campaign, in the same order. */
  readonly impacts: readonly HardeningImpact[];
}

/** What a shard of `impact` has under one hardening. */
export interface ShardOutcomes {
  readonly faultFree: NetworkScore;
  /** Some of the rows of `mergedFile`, which is the `impactFile` to be. */
  readonly outcomesFile: string;
  readonly rows: number;
  readonly mergedFile: string;
}

export interface ImpactShard extends Shard {
  /** One for each campaign. */
  readonly outcomes: readonly ShardOutcomes[];
}

export const isImpact = (summary: Summary): summary is ImpactSummary => summary.command === 'impact';

/** By their paths in the folder. */
export function filesNamedIn(summary: Summary): string[] {
  return [...summary.campaigns, ...(isImpact(summary) ? summary.impacts : [])]
    .flatMap((entry) => Object.entries(entry))
    .flatMap(([key, file]) => (key.endsWith('File') ? String(file) : []));
}

/** The files that the operands came from. */
export function workloadInputs(summary: Summary): readonly HashedFile[] {
  if (isImpact(summary)) return summary.network.inputs;
  return summary.traces.map(({ workload, sha256 }) => ({ file: workload, sha256: sha256 ?? 'generated' }));
}

const COLUMNS =
  'site,stuck,accuracy,sdc1,accuracy_low,accuracy_high,sdc1_low,sdc1_high,class_size,block,hardening'.split(
    ',',
  );

export function impactCsv(faults: readonly FaultImpact[], hardening: string): Iterable<string> {
  return csvTable(COLUMNS, faults, ({ site, stuck, classSize, block, accuracy, sdc1 }) => {
    const figures = [accuracy.value, sdc1.value, accuracy.low, accuracy.high, sdc1.low, sdc1.high];
    return [site, stuck, ...figures, classSize, block, hardening];
  });
}

export function impactFromRow(row: Readonly<Record<string, string>>): FaultImpact {
  const share = (column: string): number => numberIn(row, column, (value) => value >= 0 && value <= 1);
  const estimate = (column: string): Estimate => ({
    value: share(column),
    low: share(`${column}_low`),
    high: share(`${column}_high`),
  });
  return {
    site: fieldText(row.site),
    stuck: Number(row.stuck),
    accuracy: estimate('accuracy'),
    sdc1: estimate('sdc1'),
    classSize: Number(row.class_size),
    block: fieldText(row.block),
  };
}
