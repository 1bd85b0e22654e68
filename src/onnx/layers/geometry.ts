import { sizeOf } from '../model/shape.js';
import type { Convolution, Geometry, Layer, Weights } from './layer.js';

/** A layer that has met an image. */
export interface SizedLayer extends Layer {
  /** Of one image's part of the input tensor; the first axis is usually 1. */
  readonly inputDims: readonly number[];
}

export function geometryOf(layer: SizedLayer): Geometry {
  return layer.convolution ? convolutionGeometry(layer, layer.convolution) : matrixGeometry(layer);
}

/** Where element (m, k) of A is stored. */
export const weightIndex = ({ rowStride, depthStride }: Weights, m: number, k: number): number =>
  m * rowStride + k * depthStride;

export const weightAt = (weights: Weights, m: number, k: number): number =>
  weights.values[weightIndex(weights, m, k)];

/** How many rows in a run read the same activations. */
export const groupRowsOf = ({ rows, convolution }: Layer): number => rows / (convolution?.groups ?? 1);

/** The activation is a stack of matrices, whose columns are numbered through. */
function matrixGeometry({ rows, depth, inputDims, isDepthFirst, isRowFirst }: SizedLayer): Geometry {
  const inputSize = sizeOf(inputDims);
  const columns = inputSize / depth;
  const width = inputDims.length < 2 ? 1 : inputDims[inputDims.length - (isDepthFirst ? 1 : 2)];
  const across = (length: number, at: number, n: number): number =>
    (Math.floor(n / width) * length + at) * width + (n % width);
  return {
    columns,
    inputSize,
    outputSize: rows * columns,
    source: isDepthFirst ? (_, k, n) => across(depth, k, n) : (_, k, n) => n * depth + k,
    target: isRowFirst ? (m, n) => across(rows, m, n) : (m, n) => n * rows + m,
  };
}

function convolutionGeometry({ rows, inputDims }: SizedLayer, convolution: Convolution): Geometry {
  const [frames, channels, ...sizes] = inputDims;
  const { reached, positions } = windowsOf(sizes, convolution);
  const [area, taps] = [sizeOf(sizes), sizeOf(convolution.kernel)];
  const [groupRows, groupChannels] = [rows / convolution.groups, channels / convolution.groups];
  return {
    columns: frames * positions,
    inputSize: frames * channels * area,
    outputSize: frames * rows * positions,
    source(m, k, n) {
      const spot = reached[(k % taps) * positions + (n % positions)];
      const channel = Math.floor(m / groupRows) * groupChannels + Math.floor(k / taps);
      return spot < 0 ? -1 : (Math.floor(n / positions) * channels + channel) * area + spot;
    },
    target: (m, n) => (Math.floor(n / positions) * rows + m) * positions + (n % positions),
  };
}

/** For each tap of the kernel and then each output position: the spot in a channel that it reaches, or −1. */
function windowsOf(
  sizes: readonly number[],
  { kernel, strides, dilations, pads }: Convolution,
): { reached: Int32Array; positions: number } {
  let [reached, taps, positions] = [new Int32Array(1), 1, 1];
  sizes.forEach((size, axis) => {
    const [width, stride] = [kernel[axis], strides[axis]];
    const span = (width - 1) * dilations[axis] + 1;
    const toKeepSize = Math.max(0, (Math.ceil(size / stride) - 1) * stride + span - size);
    const [before, total] =
      typeof pads === 'string'
        ? [(toKeepSize + Number(pads === 'SAME_LOWER')) >> 1, toKeepSize]
        : [pads[axis], pads[axis] + pads[axis + sizes.length]];
    const steps = Math.floor((size + total - span) / stride) + 1;
    const [outer, outerPositions] = [reached, positions];
    [taps, positions] = [taps * width, positions * steps];
    reached = new Int32Array(taps * positions).map((_, at) => {
      const [tap, position] = [Math.floor(at / positions), at % positions];
      const spot = outer[Math.floor(tap / width) * outerPositions + Math.floor(position / steps)];
      const coordinate = (position % steps) * stride + (tap % width) * dilations[axis] - before;
      return spot < 0 || coordinate < 0 || coordinate >= size ? -1 : spot * size + coordinate;
    });
  });
  return { reached, positions };
}
