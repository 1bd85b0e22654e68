import { type Assignment, rowGroupsOf } from '../../onnx/network/array.js';
import { geometryOf, type SizedLayer } from '../../onnx/layers/geometry.js';

/** Activations are counted as bytes: the int8 value plus 128. */
export const BINS = 256;

/** Some rows of A at one depth, which all meet the same activations. */
interface Feed {
  readonly rows: readonly number[];
  readonly depth: number;
  /** How often they meet padding, in one image. */
  readonly padding: number;
}

/**
 * The activations of a layer that a multiplier meets. An activation meets several weights, so the
 * activations that serve the same feeds share a histogram, and each is counted only once.
 */
export interface Tap {
  readonly inputSize: number;
  /** Where they lie in one image's part of the input tensor. */
  readonly sources: Int32Array;
  /** For each, the first bin of its histogram. */
  readonly bins: Int32Array;
  readonly feeds: readonly Feed[];
  /** For each histogram, its feeds. */
  readonly served: readonly (readonly number[])[];
}

/** A wide tap also holds the other activations of the multiplier's outputs, in a histogram without feeds. */
export function tapOf(layer: SizedLayer, assignment: Assignment, isWide: boolean): Tap {
  const { inputSize, source } = geometryOf(layer);
  const { columns, depths } = assignment;
  const feeds: Feed[] = [];
  // Each set of feeds is an earlier set with one more. Set 0 is empty.
  const sets = [{ earlier: 0, feed: 0 }];
  const setOf = new Int32Array(inputSize);
  for (const group of rowGroupsOf(layer, assignment)) {
    for (const depth of depths) {
      const extended = new Map<number, number>();
      let padding = 0;
      for (const column of columns) {
        const at = source(group[0], depth, column);
        if (at < 0) {
          padding++;
          continue;
        }
        const earlier = setOf[at];
        if (!extended.has(earlier)) extended.set(earlier, sets.push({ earlier, feed: feeds.length }) - 1);
        setOf[at] = extended.get(earlier) as number;
      }
      if (columns.length > 0) feeds.push({ rows: group, depth, padding });
    }
  }

  const isHeld = isWide ? readByOutputs(layer, assignment) : setOf;
  const sources = setOf.map((_, at) => at).filter((at) => isHeld[at] > 0);
  const used = new Set(sources.map((at) => setOf[at]));
  const histograms = new Map([...used].map((set, histogram) => [set, histogram]));
  const served = [...histograms.keys()].map((last) => {
    const members: number[] = [];
    for (let set = last; set > 0; set = sets[set].earlier) members.push(sets[set].feed);
    return members;
  });
  const bins = sources.map((at) => BINS * (histograms.get(setOf[at]) as number));
  return { inputSize, sources, bins, feeds, served };
}

/** 1 for each activation that these rows and columns read at any depth. */
function readByOutputs(layer: SizedLayer, assignment: Assignment): Uint8Array {
  const { inputSize, source } = geometryOf(layer);
  // Never none: outputs that read only padding still need the layer to be probed, for its scale.
  const isRead = new Uint8Array(inputSize).fill(1, 0, 1);
  for (const [row] of rowGroupsOf(layer, assignment)) {
    for (let depth = 0; depth < layer.depth; depth++) {
      for (const column of assignment.columns) {
        const at = source(row, depth, column);
        if (at >= 0) isRead[at] = 1;
      }
    }
  }
  return isRead;
}
