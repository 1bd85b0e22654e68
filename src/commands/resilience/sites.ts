// The fault sites of a network on an accelerator, and how likely an upset is to strike each.
import { geometryOf, type SizedLayer } from '../../onnx/layers/geometry.js';
import { type Accelerator, upsetShares } from './accelerator.js';
import { FLIP_FLOP_TYPES, type FlipFlopType } from './choices.js';
import { outputTypeOf } from '../../onnx/layers/result.js';
import { sumOf, sum } from '../../base/lists.js';

/** A bit plane of equally likely sites: one bit of every variable of one type in one layer. */
export interface SitePlane {
  /** Its position among the network's layers. */
  readonly layer: number;
  readonly type: FlipFlopType;
  readonly bit: number;
  readonly bits: number;
  readonly isFloat: boolean;
  readonly variables: number;
  /** The most outputs that one upset corrupts. */
  readonly reuse: number;
  /** The layer's share of all MACs. */
  readonly macShare: number;
  /** Of all its sites together. */
  readonly probability: number;
  readonly utilization: number;
}

/** Stands in where the accelerator's count is unknown. It affects only how the uniform sampler draws. */
const NOMINAL_FLIP_FLOPS = 100_000;

/** The chance that an upset strikes the plane while it holds something. */
export const exposureOf = ({ probability, utilization }: SitePlane): number => probability * utilization;

export const isCrash = ({ type }: Pick<SitePlane, 'type'>): boolean => type === 'globalControl';

export function macsOf(layer: SizedLayer): number {
  return layer.rows * layer.depth * geometryOf(layer).columns;
}

export function hardwarePlanes(layers: readonly SizedLayer[], accelerator: Accelerator): SitePlane[] {
  const { shares, utilization, flipFlops } = accelerator;
  const upsets = upsetShares(accelerator);
  const reuse: Partial<Record<FlipFlopType, number>> = accelerator.reuse;
  const controls = Math.ceil(shares.globalControl * (flipFlops ?? NOMINAL_FLIP_FLOPS));
  const types = FLIP_FLOP_TYPES.filter((type) => upsets[type] > 0);
  return planesOf(layers, types, controls).map((plane) => ({
    ...plane,
    reuse: reuse[plane.type] ?? 1,
    probability: (plane.macShare * upsets[plane.type]) / plane.bits,
    utilization: utilization[plane.type],
  }));
}

/** As software injectors see it: every bit of a weight or an activation is as likely, and stays inverted. */
export function softwarePlanes(layers: readonly SizedLayer[]): SitePlane[] {
  const planes = planesOf(layers, ['weight', 'output'], 0);
  const sites = sumOf(planes, ({ variables }) => variables);
  const reuse = Number.MAX_SAFE_INTEGER;
  return planes.map((plane) => ({ ...plane, reuse, probability: plane.variables / sites, utilization: 1 }));
}

function planesOf(
  layers: readonly SizedLayer[],
  types: readonly FlipFlopType[],
  controls: number,
): Omit<SitePlane, 'reuse' | 'probability' | 'utilization'>[] {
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
