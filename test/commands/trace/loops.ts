// Plain loops over the definitions, and the files that the tests of trace hold against them.
import fc from 'fast-check';
import { scratch } from '../../support/files.js';
import { npy } from '../../support/images.js';

export const IMAGES = 5;
export const range = (length) => [...Array(length).keys()];
export const noise = (length, low, high, seed) =>
  fc.sample(fc.noBias(fc.integer({ min: low, max: high })), { numRuns: length, seed });

export function filesOf(model, images, dims) {
  const path = scratch({ 'm.onnx': model.bytes(), 'x.npy': npy(images, [IMAGES, ...dims]) });
  return { model: path('m.onnx'), inputs: path('x.npy') };
}

/** A two-dimensional convolution of one image, as the ONNX operator defines it. Returns the sums. */
export function convolve(x, [height, width], w, [rows, channels, tall, wide], shape, padding, visit) {
  const { group = 1, strides = [1, 1], dilations = [1, 1], auto_pad } = shape;
  const axes = [height, width].map((size, axis) => {
    const span = ([tall, wide][axis] - 1) * dilations[axis] + 1;
    const [before = 0, after = 0] = [shape.pads?.[axis], shape.pads?.[axis + 2]];
    if (!auto_pad?.startsWith('SAME'))
      return { before, steps: Math.floor((size + before + after - span) / strides[axis]) + 1 };
    const steps = Math.ceil(size / strides[axis]);
    const total = Math.max(0, (steps - 1) * strides[axis] + span - size);
    return { before: auto_pad === 'SAME_UPPER' ? Math.floor(total / 2) : Math.ceil(total / 2), steps };
  });
  const sums = [];
  for (let m = 0; m < rows; m++) {
    let n = 0;
    for (let top = 0; top < axes[0].steps; top++) {
      for (let left = 0; left < axes[1].steps; left++, n++) {
        let [k, sum] = [0, 0];
        for (let c = 0; c < channels; c++) {
          for (let r = 0; r < tall; r++) {
            for (let s = 0; s < wide; s++, k++) {
              const y = top * strides[0] + r * dilations[0] - axes[0].before;
              const z = left * strides[1] + s * dilations[1] - axes[1].before;
              const channel = Math.floor(m / (rows / group)) * channels + c;
              const isInside = y >= 0 && y < height && z >= 0 && z < width;
              const b = isInside ? x[(channel * height + y) * width + z] : padding;
              const a = w[m * channels * tall * wide + k];
              visit(a, b, m, n, k);
              sum += a * (b - padding);
            }
          }
        }
        sums.push(sum);
      }
    }
  }
  return sums;
}

export const roundToEven = (x) => (Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x)) + 0;
