import { checkImpact, type ImpactStudy, type RecordedImpact, recordImpact } from './record.js';
import type { RunOptions } from '../../campaign/jobs/options.js';
import { prepareCircuit } from '../../campaign/jobs/prepare.js';
import { samplerOf } from '../../campaign/jobs/sample.js';
import { InputError } from '../../base/errors.js';
import { withExecutor } from '../../base/executor/executor.js';
import { share, type Shared } from '../../base/executor/shared.js';
import { injectedFaults } from '../../gates/faults/list.js';
import { parseFault } from '../../gates/faults/names.js';
import type { Fault } from '../../gates/faults/sites.js';
import { isDetection, parseHardening } from '../../gates/metrics/hardening.js';
import type { Outcome } from '../../campaign/results/impact.js';
import { isDealt, shardOf } from '../../base/store/shard.js';
import { seedOf } from '../../base/seed.js';
import { type Estimate, exactInterval } from '../../base/stats/interval.js';
import { type ArrayOptions, asOptions, loadOf, placementOf } from '../../onnx/network/array.js';
import { guessingWarnings, matches } from '../../onnx/network/classes.js';
import type { ImageOptions } from '../../onnx/images/images.js';
import { labelled } from '../../onnx/images/labels.js';
import { openClassifier } from '../../onnx/network/network.js';
import { runtimeVersion } from '../../onnx/model/runtime.js';
import { groupTables } from './products/groups.js';
import {
  checkMultiplier,
  type Columns,
  LOWEST_WEIGHT,
  lowestActivation,
  type Multiplier,
} from './products/multiplier.js';
import { Meter } from './measure.js';
import { reachOf, rigOf } from './rig.js';
import { namedFaults } from './subset.js';
import type { Progress } from '../../base/hooks.js';

export interface ImpactOptions
  extends
    Omit<
      RunOptions,
      'circuits' | 'traces' | 'pairs' | 'signals' | 'format' | 'golden' | 'faultModel' | 'onCampaign'
    >,
    ImageOptions,
    ArrayOptions {
  /** An int8 ONNX model. */
  readonly model: string;
  /** Runs only these faults, each as `SITE:STUCK`. */
  readonly fault?: readonly string[];
}

export type ImpactResult = RecordedImpact;

/** Puts each fault of a multiplier into a tensor core and runs a network on it, as `faultmeter impact` does. */
export async function impact(circuit: string, options: ImpactOptions): Promise<ImpactResult> {
  const { sample, margin, swap = false, onWarning } = options;
  const [sampler, placement] = [samplerOf(options, seedOf(options.seed)), placementOf(options)];
  const { confidence } = sampler;
  const shard = shardOf(options);
  const named = (options.fault ?? []).map(parseFault);
  if ((sample ?? margin) !== undefined && named.length > 0)
    throw new InputError(
      `--fault chooses faults and --${sample ? 'sample' : 'margin'} draws them. Give one of the two.`,
    );
  const ofCircuit = named.length > 0 ? { ...options, collapse: false } : options;

  const { network, inputs, ...opened } = await openClassifier(options.model, options);
  const { rig, layers, ...rigged } = rigOf(network, placement, options.layers);
  const images = labelled(opened.images);
  const flagging = (options.hardenings ?? [])
    .filter((text) => isDetection(parseHardening(text).resolve({ low: 0n, high: 0n }, true)))
    .map((text) => `--harden ${text} only flags products, so the network's accuracy is that of none.`);
  const warnings = [...opened.warnings, ...rigged.warnings, ...flagging];
  for (const warning of warnings) onWarning?.(warning);

  /** Starts a step, and returns what its tasks report their shares to. */
  const step = (stage: Progress['stage'], label: string): ((share: number) => void) => {
    let done = 0;
    options.onProgress?.({ stage, done, label });
    return (share) => options.onProgress?.({ stage, done: Math.min(1, (done += share)), label });
  };

  return withExecutor(options, async (executor) => {
    step('prepare', circuit);
    const prepared = await prepareCircuit(circuit, ofCircuit, executor);
    for (const warning of prepared.warnings) onWarning?.(warning);
    const placed = { circuit: prepared.circuit, columns: rig.columns, swap };
    const withFaults = (faults: readonly Fault[]): Shared<Multiplier> => share({ ...placed, faults });
    checkMultiplier(placed, prepared.name);
    checkImpact(prepared, ofCircuit);
    const subset = named.length > 0 ? namedFaults(prepared, named) : sampler.draw(prepared);

    const meter = new Meter(rig, images, executor);
    const baseline = await meter.baseline(withFaults([]), step('prepare', 'the fault-free network'));
    const estimate = estimator(images.count, confidence);
    const accuracyOf = (classes: Int32Array): Estimate => estimate(matches(classes, images.labels));
    const accuracy = accuracyOf(baseline.exact);
    for (const warning of guessingWarnings(network, accuracy.value)) {
      warnings.push(warning);
      onWarning?.(warning);
    }
    const settings = {
      model: options.model,
      ...asOptions(placement),
      confidence,
      layers: layers.map(({ name }) => name),
      preprocessing: images.preprocessing,
    };
    const study = {
      prepared,
      subset,
      operands: pairsOf(baseline.counts, rig.columns),
      options: ofCircuit,
      settings,
    };

    const onHashed = step('simulate', 'product tables');
    return recordImpact(study, executor, async (list, hardenings) => {
      const multiplier = withFaults(injectedFaults(list, prepared.pinFaults));
      const use = { multiplier, hardenings, ...reachOf(rig) };
      const { distinct, groupOf } = await groupTables(use, list.faults.length, executor, onHashed);
      // A shard takes its share of the distinct tables, and all the fault-free ones.
      const own = [...distinct.keys()].filter(
        (table) => isDealt(shard, table) || groupOf.some(({ faultFree }) => faultFree === table),
      );
      const trials = own
        .map((table) => distinct[table])
        .map(({ fault, hardening }) => ({ fault, hardening: hardenings[hardening] }));
      const scores = await meter.scores(multiplier, trials, baseline, step('simulate', options.model));

      const outcomes = new Map(
        scores.map(({ correct, changed }, trial) => [
          own[trial],
          { accuracy: estimate(correct), sdc1: estimate(changed) },
        ]),
      );
      return {
        network: {
          inputs,
          images: images.count,
          accuracy,
          circuitAccuracy: accuracyOf(baseline.own),
          load: loadOf(layers, placement),
          tables: distinct.length,
        },
        outcomes: groupOf.map(({ faultFree, faults }) => ({
          faultFree: outcomes.get(faultFree) as Outcome,
          faults: faults.map((table) => (isDealt(shard, table) ? outcomes.get(table) : undefined)),
        })),
        versions: await runtimeVersion(),
        warnings,
      };
    });
  });
}

function* pairsOf(counts: Float64Array, columns: Columns): ImpactStudy['operands'] {
  for (const [at, count] of counts.entries()) {
    const weight = LOWEST_WEIGHT + Math.floor(at / columns);
    if (count > 0) yield { weight, activation: lowestActivation(columns) + (at % columns), count };
  }
}

/** Many faults share a count, and beta quantiles are slow. */
function estimator(images: number, confidence: number): (hits: number) => Estimate {
  const known = new Map<number, Estimate>();
  return (hits) => {
    if (!known.has(hits))
      known.set(hits, { value: hits / images, ...exactInterval(hits, images, confidence) });
    return known.get(hits) as Estimate;
  };
}
