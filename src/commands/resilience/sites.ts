// The fault sites of a network on an accelerator, and how likely an upset is to strike each.
import { sum } from '../../base/sum.js';
import { geometryOf, type SizedLayer } from '../../onnx/layers/geometry.js';
import { outputTypeOf } from '../../onnx/network/stages.js';
import { type Accelerator, upsetShares } from './accelerator.js';
import { FLIP_FLOP_TYPES, type FlipFlopType } from './choices.js';

/** Equally likely sites: one bit of every variable of one type in one layer. */
export interface Cell {
  /** Its position among the network's layers. */
  readonly layer: number;
  readonly type: FlipFlopType;
  readonly bit: number;
  readonly bits: number;
  readonly isFloat: boolean;
  readonly variables: number;
  /** The most outputs that one flip corrupts. */
  readonly reuse: number;
  /** The layer's share of all MACs. */
  readonly macShare: number;
  /** Of all its sites together. */
  readonly probability: number;
  readonly utilization: number;
}

/** Stands in where the accelerator's count is unknown. It affects only how the uniform sampler draws. */
const NOMINAL_FLIP_FLOPS = 100_000;

/** The chance that an upset strikes the cell while it holds something. */
export const exposureOf = ({ probability, utilization }: Cell): number => probability * utilization;

export const isCrash = ({ type }: Pick<Cell, 'type'>): boolean => type === 'globalControl';

export function macsOf(layer: SizedLayer): number {
  return layer.rows * layer.depth * geometryOf(layer).columns;
}

export function hardwareCells(layers: readonly SizedLayer[], accelerator: Accelerator): Cell[] {
  const { shares, utilization, flipFlops } = accelerator;
  const upsets = upsetShares(accelerator);
  const reuse: Partial<Record<FlipFlopType, number>> = accelerator.reuse;
  const controls = Math.ceil(shares.globalControl * (flipFlops ?? NOMINAL_FLIP_FLOPS));
  const types = FLIP_FLOP_TYPES.filter((type) => upsets[type] > 0);
  return cellsOf(layers, types, controls).map((cell) => ({
    ...cell,
    reuse: reuse[cell.type] ?? 1,
    probability: (cell.macShare * upsets[cell.type]) / cell.bits,
    utilization: utilization[cell.type],
  }));
}

/** As software injectors see it: every bit of a weight or an activation is as likely, and stays flipped. */
export function softwareCells(layers: readonly SizedLayer[]): Cell[] {
  const cells = cellsOf(layers, ['weight', 'output'], 0);
  const sites = sum(cells.map(({ variables }) => variables));
  const reuse = Number.MAX_SAFE_INTEGER;
  return cells.map((cell) => ({ ...cell, reuse, probability: cell.variables / sites, utilization: 1 }));
}

function cellsOf(
  layers: readonly SizedLayer[],
  types: readonly FlipFlopType[],
  controls: number,
): Omit<Cell, 'reuse' | 'probability' | 'utilization'>[] {
  const macs = layers.map(macsOf);
  return layers.flatMap((layer, at) => {
    const { inputSize, outputSize } = geometryOf(layer);
    const operand = layer.quantization ? { bits: 8, isFloat: false } : { bits: 32, isFloat: true };
    const stored = outputTypeOf(layer);
    const result = {
      variables: outputSize,
      bits: stored.endsWith('8') ? 8 : 32,
      isFloat: stored === 'float32',
    };
    const shapes = {
      input: { ...operand, variables: inputSize },
      weight: { ...operand, variables: layer.rows * layer.depth },
      output: result,
      localControl: result,
      globalControl: { variables: controls, bits: 1, isFloat: false },
    };
    const macShare = macs[at] / sum(macs);
    return types.flatMap((type) =>
      Array.from({ length: shapes[type].bits }, (_, bit) => ({
        ...shapes[type],
        layer: at,
        type,
        bit,
        macShare,
      })),
    );
  });
}
