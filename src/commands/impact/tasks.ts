// What a thread does for `impact`: a range of images, without a fault or with a range of product tables.
import { open, type Shared } from '../../base/executor/shared.js';
import type { Task } from '../../base/executor/task.js';
import type { Hardening } from '../../gates/metrics/hardening.js';
import { faultFreeClasses, matches, topClasses } from '../../onnx/network/classes.js';
import { tablesOf } from './products/groups.js';
import { hardenedTable, prunes } from './products/harden.js';
import { LOWEST_WEIGHT, lowestActivation, type Multiplier, WEIGHTS } from './products/multiplier.js';
import type { RawTable } from './products/tables.js';
import { Stages, type ExactPass } from '../../onnx/network/stages.js';
import type { Rig } from './rig.js';
import { type ImageRange, keepingOpen } from '../../onnx/network/tasks.js';
import { LayerPatch } from './patch.js';
import type { Tensors } from '../../onnx/model/tensor.js';

export interface BaselineTask extends ImageRange {
  readonly rig: Shared<Rig>;
  readonly multiplier: Shared<Multiplier>;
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

export interface TrialsTask extends BaselineTask {
  readonly trials: readonly Trial[];
  /** The baseline's own classes. */
  readonly classes: Int32Array;
}

/** Numbers of images. */
export interface Score {
  correct: number;
  changed: number;
}

/** The error of each product, in a layer where this operand stands for a real 0. */
type ProductErrors = (zeroOperand: number) => Int32Array;

interface Bench {
  readonly stages: Stages;
  readonly patches: readonly LayerPatch[];
}

export async function openBench({ network, layers, placement, columns }: Rig): Promise<Bench> {
  const patches = layers.map((layer) => new LayerPatch(layer, placement, columns));
  return { stages: await Stages.around(network, layers), patches };
}

const benchFor = keepingOpen(openBench);

export function patchedPass(
  { stages, patches }: Bench,
  exact: ExactPass,
  errorsFor: ProductErrors,
): Promise<Tensors> {
  return stages.faultyPass(exact, (layer, input, output) =>
    patches[layer].apply(input, output, exact.count, errorsFor(patches[layer].zeroOperand)),
  );
}

export const BASELINE: Task<BaselineTask, Baseline> = { kind: 'baseline', run: runBaseline, infers: true };

async function runBaseline({ rig, multiplier, images }: BaselineTask): Promise<Baseline> {
  const bench = await benchFor(rig);
  const { network } = bench.stages;
  const table = tablesOf(multiplier).raw(null);
  const errors = productErrors(table, { kind: 'none' });
  const counts = new Float64Array(WEIGHTS * table.columns);
  const [exact, own]: number[][] = [[], []];
  for await (const pass of bench.stages.exactPasses(open(images))) {
    const tensors = await patchedPass(bench, pass, errors);
    for (const patch of bench.patches) patch.count(tensors[patch.layer.input].data, pass.count, counts);
    exact.push(...faultFreeClasses(network, pass.tensors, pass));
    own.push(...faultFreeClasses(network, tensors, pass));
  }
  return { exact: Int32Array.from(exact), own: Int32Array.from(own), counts };
}

export const TRIALS: Task<TrialsTask, Score[]> = { kind: 'trials', run: runTrials, infers: true };

async function runTrials(task: TrialsTask): Promise<Score[]> {
  const bench = await benchFor(task.rig);
  const passes: ExactPass[] = [];
  for await (const pass of bench.stages.exactPasses(open(task.images))) passes.push(pass);
  const tables = tablesOf(task.multiplier);
  const scores: Score[] = [];
  for (const { fault, hardening } of task.trials) {
    const errors = productErrors(tables.raw(fault), hardening);
    const score = { correct: 0, changed: 0 };
    for (const pass of passes) {
      const classes = topClasses(bench.stages.network, await patchedPass(bench, pass, errors), pass.count);
      score.correct += matches(classes, task.labels, pass.first - task.start);
      score.changed += pass.count - matches(classes, task.classes, pass.first - task.start);
    }
    scores.push(score);
  }
  return scores;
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
