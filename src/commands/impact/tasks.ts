// What a thread does for `impact`: a range of images, without a fault or with a range of product tables.
import { keepingLast, open, type Shared } from '../../base/executor/shared.js';
import type { Task } from '../../base/executor/task.js';
import type { Hardening } from '../../gates/metrics/hardening.js';
import { faultFreeClasses, matches, topClasses } from '../../onnx/network/classes.js';
import { partsOf } from '../../onnx/images/batch.js';
import type { Batch } from '../../onnx/images/images.js';
import type { Network } from '../../onnx/network/network.js';
import { type ExactPass, exactPass } from '../../onnx/network/pass.js';
import { tablesOf } from './products/groups.js';
import { hardenedTable, prunes } from './products/harden.js';
import { LOWEST_WEIGHT, lowestActivation, type Multiplier, WEIGHTS } from './products/multiplier.js';
import type { RawTable } from './products/tables.js';
import { closeStages } from '../../onnx/network/stages.js';
import { faultyPass, openStages, type ProductErrors, type Rig, type Stage } from './stages.js';

export interface ImagesTask {
  readonly rig: Shared<Rig>;
  readonly multiplier: Shared<Multiplier>;
  readonly images: Shared<Batch>;
}

export interface Baseline {
  /** The class of each image with exact multipliers, and with the fault-free circuit in its place. */
  readonly exact: Int32Array;
  readonly own: Int32Array;
  /** How often the circuit meets each pair, by `productIndex`. */
  readonly counts: Float64Array;
}

/** A fault by its position in the multiplier's list, or null for none. */
export interface Trial {
  readonly fault: number | null;
  readonly hardening: Hardening;
}

export interface TrialsTask extends ImagesTask {
  readonly trials: readonly Trial[];
  readonly labels: Int32Array;
  /** The baseline's own classes. */
  readonly classes: Int32Array;
}

/** Numbers of images. */
export interface Score {
  readonly correct: number;
  readonly changed: number;
}

const stagesFor = keepingLast(
  (rig: Rig) => ({ ...rig, opening: openStages(rig) }),
  ({ opening }) => opening.then(closeStages).catch(() => undefined),
);

export const BASELINE: Task<ImagesTask, Baseline> = { kind: 'baseline', run: runBaseline, infers: true };

async function runBaseline(task: ImagesTask): Promise<Baseline> {
  const { network, stages, passes } = await load(task);
  const table = tablesOf(task.multiplier).raw(null);
  const errors = productErrors(table, { kind: 'none' });
  const counts = new Float64Array(WEIGHTS * table.columns);
  const [exact, own]: number[][] = [[], []];
  for (const pass of passes) {
    const tensors = await faultyPass(stages, pass, errors);
    for (const { patch } of stages) patch?.count(tensors[patch.layer.input].data, pass.count, counts);
    exact.push(...faultFreeClasses(network, pass.tensors, pass));
    own.push(...faultFreeClasses(network, tensors, pass));
  }
  return { exact: Int32Array.from(exact), own: Int32Array.from(own), counts };
}

export const TRIALS: Task<TrialsTask, Score[]> = { kind: 'trials', run: runTrials, infers: true };

async function runTrials(task: TrialsTask): Promise<Score[]> {
  const { network, stages, passes } = await load(task);
  const tables = tablesOf(task.multiplier);
  const scores: Score[] = [];
  for (const { fault, hardening } of task.trials) {
    const errors = productErrors(tables.raw(fault), hardening);
    const score = { correct: 0, changed: 0 };
    for (const pass of passes) {
      const classes = topClasses(network, await faultyPass(stages, pass, errors), pass.count);
      const start = pass.first - passes[0].first;
      score.correct += matches(classes, task.labels, start);
      score.changed += pass.count - matches(classes, task.classes, start);
    }
    scores.push(score);
  }
  return scores;
}

async function load({
  rig,
  images,
}: ImagesTask): Promise<{ network: Network; stages: Stage[]; passes: ExactPass[] }> {
  const { network, opening } = stagesFor(rig);
  const stages = await opening;
  const passes: ExactPass[] = [];
  for (const batch of partsOf(open(images), network.batchSize))
    passes.push(await exactPass(network, stages, batch));
  return { network, stages, passes };
}

function productErrors(raw: RawTable, hardening: Hardening): ProductErrors {
  const known = new Map<number, Int32Array>();
  return (zeroOperand) => {
    const zero = prunes(hardening) ? zeroOperand : 0;
    if (!known.has(zero)) known.set(zero, lessExact(hardenedTable(raw, hardening, zero), raw));
    return known.get(zero) as Int32Array;
  };
}

/** Modulo 2^32, like the accumulator. */
function lessExact(products: Int32Array, { columns }: RawTable): Int32Array {
  const errors = new Int32Array(products.length);
  const lowest = lowestActivation(columns);
  for (let at = 0, weight = LOWEST_WEIGHT; at < errors.length; weight++)
    for (let column = 0; column < columns; column++, at++)
      errors[at] = products[at] - weight * (lowest + column);
  return errors;
}
