// Which layers the multiplier works in, and what it can meet there.
import { InputError, listSome, printable } from '../../base/errors.js';
import { loadOf, operandOffsets, type Placement, assignmentOf } from '../../onnx/network/array.js';
import { chooseLayers } from '../../onnx/layers/choose.js';
import { type SizedLayer, weightAt } from '../../onnx/layers/geometry.js';
import type { Network } from '../../onnx/network/network.js';
import { type IntegerLayer, zeroOperandOf } from './patch.js';
import type { TableWidth } from './products/multiplier.js';
import { layerNames } from '../../onnx/layers/layer.js';

/** A network with a place for the multiplier. Plain data, so tasks can share it. */
export interface Rig {
  readonly network: Network;
  /** The chosen ones in which the multiplier has work. */
  readonly layers: readonly IntegerLayer[];
  readonly placement: Placement;
  readonly columns: TableWidth;
}

interface Rigged {
  readonly rig: Rig;
  /** The int8 ones among the chosen, with those that leave the multiplier idle. */
  readonly layers: readonly IntegerLayer[];
  readonly warnings: readonly string[];
}

export function rigOf(network: Network, placement: Placement, choices?: readonly string[]): Rigged {
  const { name } = network.model;
  const chosen = chooseLayers(network, choices);
  const layers = chosen.filter(isInteger);
  const floats = layerNames(chosen.filter((layer) => !isInteger(layer)));
  if (layers.length === 0) {
    throw new InputError(
      network.layers.some(isInteger)
        ? `--layers chooses only float layers of ${name}: ${listSome(floats)}. Choose from its int8 ones: ${listSome(layerNames(network.layers.filter(isInteger)))}.`
        : `${name} is a float model, and impact needs an int8 one. Quantize it first, for example with quantize_static of onnxruntime.quantization; QDQ and QOperator both work.`,
    );
  }
  const busy = layers.filter((layer) => loadOf([layer], placement).multiplications > 0);
  if (busy.length === 0) {
    throw new InputError(
      `Multiplier ${String(placement.multiplier)} is idle in ${listSome(layerNames(layers))}, so no fault in it can matter. Choose a position nearer to 0,0,0, or more layers.`,
    );
  }
  // A fault can drive an activation to any stored value, so all of them must fit the table.
  const fitsByte = busy.every(
    (layer) => operandOffsets(layer, placement.zeroPoint)[1] === operandOffsets(layer, 'keep')[1],
  );
  return {
    rig: { network, layers: busy, placement, columns: fitsByte ? 256 : 511 },
    layers,
    warnings: floats.map((layer) =>
      printable(`${name}: left out layer ${layer}: it is not quantized, so it runs without the fault.`),
    ),
  };
}

/** The weights that reach the multiplier, and the operands that stand for a real 0. */
export function reachOf({ layers, placement }: Rig): { weights: number[]; zeroPoints: number[] } {
  const weights = new Set<number>();
  for (const layer of layers) {
    const { rows, depths } = assignmentOf(layer, placement);
    const [offset] = operandOffsets(layer, placement.zeroPoint);
    for (const m of rows) for (const k of depths) weights.add(weightAt(layer.weights, m, k) - offset);
  }
  return { weights: [...weights], zeroPoints: layers.map((layer) => zeroOperandOf(layer, placement)) };
}

function isInteger(layer: SizedLayer): layer is IntegerLayer {
  return layer.quantization !== undefined;
}
