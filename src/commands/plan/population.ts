// The faults in a model's weights, and the groups that they are studied in.
import { InputError, quote } from '../../base/errors.js';
import { groupBy } from '../../base/group.js';
import { sumOf } from '../../base/sum.js';
import { chooseLayers } from '../../onnx/layers/choose.js';
import type { Layer, SkippedLayer, Weights } from '../../onnx/layers/layer.js';
import type { FaultModel, Grouping } from './choices.js';

export interface PopulationOptions {
  /** `stuck-at` unless given. */
  readonly faultModel?: FaultModel;
  /** Each group gets the margin for itself. */
  readonly by?: Grouping;
  /** As `--layers` takes them; all unless given. */
  readonly layers?: readonly string[];
}

/** The faults in one bit of all weights of one layer. */
export interface Cell {
  /** The layer's number in the model. */
  readonly layer: number;
  readonly name: string;
  /** 0 is the least significant. */
  readonly bit: number;
  readonly faults: number;
}

/** Null stands for all. */
export interface Place {
  readonly layer: number | null;
  readonly name: string | null;
  readonly bit: number | null;
}

export interface Group<Member extends Cell = Cell> {
  readonly place: Place;
  readonly cells: readonly Member[];
}

export interface Population {
  readonly faultModel: FaultModel;
  /** The chosen ones, by their number in the model. */
  readonly layers: ReadonlyMap<number, Layer>;
  readonly cells: readonly Cell[];
}

export const FAULTS_PER_BIT: Readonly<Record<FaultModel, number>> = { 'stuck-at': 2, flip: 1 };

export const widthOf = ({ values }: Weights): number => 8 * values.BYTES_PER_ELEMENT;

/** Weights that several layers share are stored once, so they count once, under the first. */
export function populationOf(
  found: { layers: readonly Layer[]; skipped: readonly SkippedLayer[] },
  { faultModel = 'stuck-at', layers: choices }: PopulationOptions,
): Population {
  const sharers = groupBy(chooseLayers(found, choices), ({ weights }) => weights.tensor);
  const layers = new Map([...sharers.values()].map(([layer]) => [found.layers.indexOf(layer), layer]));
  for (const { name, weights } of layers.values()) {
    if (weights.values instanceof Float32Array && weights.storedAs !== 'float32')
      throw new InputError(
        `Layer ${quote(name)} stores its weights as ${weights.storedAs}, and computes with float32 values that are made from them. Faults in those would be in bits that the model does not store. Leave it out with --layers, or give a float32 or a statically quantized int8 model.`,
      );
  }
  const cells = [...layers].flatMap(([layer, { name, weights }]) => {
    const faults = weights.values.length * FAULTS_PER_BIT[faultModel];
    return Array.from({ length: widthOf(weights) }, (_, bit) => ({ layer, name, bit, faults }));
  });
  return { faultModel, layers, cells };
}

export function groupsOf<Member extends Cell>(cells: readonly Member[], by: Grouping): Group<Member>[] {
  const [byLayer, byBit] = [by.includes('layer'), by.includes('bit')];
  const placeOf = ({ layer, name, bit }: Cell): Place => ({
    layer: byLayer ? layer : null,
    name: byLayer ? name : null,
    bit: byBit ? bit : null,
  });
  const groups = groupBy(cells, ({ layer, bit }) => `${byLayer && layer} ${byBit && bit}`);
  return [...groups.values()].map((members) => ({ place: placeOf(members[0]), cells: members }));
}

export function faultsIn(cells: readonly Cell[]): number {
  return sumOf(cells, ({ faults }) => faults);
}
