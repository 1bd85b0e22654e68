// The stages of a network, with the multiplier in some of them.
import type { Placement } from '../../onnx/network/array.js';
import type { Network } from '../../onnx/network/network.js';
import type { Tensors } from '../../onnx/model/runtime.js';
import { alteredPass, type ExactPass } from '../../onnx/network/pass.js';
import type { Columns } from './products/multiplier.js';
import { type Stage as PlainStage, stagesAround } from '../../onnx/network/stages.js';
import { type IntegerLayer, LayerPatch } from './patch.js';

/** A network with a place for the multiplier. Plain data, so tasks can share it. */
export interface Rig {
  readonly network: Network;
  /** The chosen ones in which the multiplier has work. */
  readonly layers: readonly IntegerLayer[];
  readonly placement: Placement;
  readonly columns: Columns;
}

export interface Stage extends PlainStage {
  /** If the output is a layer's. */
  readonly patch?: LayerPatch;
}

/** The error of each product, in a layer where this operand stands for a real 0. */
export type ProductErrors = (zeroOperand: number) => Int32Array;

export async function openStages({ network, layers, placement, columns }: Rig): Promise<Stage[]> {
  return (await stagesAround(network, layers)).map((stage) => ({
    ...stage,
    patch: stage.layer && new LayerPatch(stage.layer, placement, columns),
  }));
}

export function faultyPass(
  stages: readonly Stage[],
  exact: ExactPass,
  errorsFor: ProductErrors,
): Promise<Tensors> {
  return alteredPass(stages, exact, ({ patch }, output, tensors) =>
    patch
      ? patch.apply(tensors[patch.layer.input].data, output, exact.count, errorsFor(patch.zeroOperand))
      : output,
  );
}
