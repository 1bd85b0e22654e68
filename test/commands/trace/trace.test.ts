// Traces against plain loops over the definition, on models that are built here.
import { describe, expect, test } from 'vitest';
import { placementOf } from '../../../src/onnx/network/array.js';
import { record } from '../../../src/commands/trace/record.js';
import { trace } from '../../../src/index.js';
import { ModelBuilder } from '../../support/onnx.js';
import { openNetwork } from '../../../src/onnx/network/open.js';
import { convolve, filesOf, IMAGES, noise, range, roundToEven } from './loops.js';

async function traced(model, images, dims, options = {}) {
  const files = filesOf(model, images, dims);
  const { pairs } = await trace(files.model, { inputs: files.inputs, threads: 1, ...options });
  return Object.fromEntries(pairs.map(({ a, b, count }) => [`${a},${b}`, count]));
}

/** Counts the products that `each` visits, if they fall on the multiplier. */
function counted(each, array = [1, 1, 1], position = [0, 0, 0]) {
  const counts = {};
  each((a, b, ...place) => {
    if (place.every((at, axis) => at % array[axis] === position[axis]))
      counts[`${a},${b}`] = (counts[`${a},${b}`] ?? 0) + 1;
  });
  return counts;
}

describe('convolutions', () => {
  const [DIMS, SIZE] = [[4, 7, 6], 168];
  const SHAPES = [
    {},
    { pads: [1, 2, 0, 1] },
    { strides: [2, 3], pads: [2, 0, 1, 1] },
    { dilations: [2, 3], pads: [1, 1, 1, 1] },
    { auto_pad: 'SAME_UPPER', strides: [2, 1] },
    { auto_pad: 'SAME_LOWER', strides: [3, 1] },
    { auto_pad: 'VALID' },
    { group: 2, pads: [1, 0, 1, 0] },
    { group: 4, strides: [2, 2] },
  ];

  test.each(SHAPES)('%j', async (shape) => {
    const kernel = [8, 4 / (shape.group ?? 1), 3, 2];
    const w = noise(kernel[1] * 48, -128, 127, 1);
    const x = noise(IMAGES * SIZE, 0, 255, 2);
    const model = new ModelBuilder(['n', ...DIMS], 'uint8');
    const [one, zero] = [model.scalar(Float32Array, 1), model.scalar(Uint8Array, 77)];
    const weights = [model.constant(Int8Array.from(w), kernel), one, model.scalar(Int8Array, 0)];
    model.node('QLinearConv', ['input', one, zero, ...weights, one, zero], shape);
    const products = (offset) => (visit) => {
      for (const image of range(IMAGES))
        convolve(x.slice(image * SIZE), [7, 6], w, kernel, shape, 77, (a, b, ...at) =>
          visit(a, b - offset, ...at),
        );
    };
    const run = (options) => traced(model, Uint8Array.from(x), DIMS, options);
    expect(await run({ multiplier: 'all' })).toEqual(counted(products(128)));
    expect(await run({ array: '3x4x5', multiplier: '1,2,3', zeroPoint: 'subtract' })).toEqual(
      counted(products(77), [3, 4, 5], [1, 2, 3]),
    );
  });

  test.each([1, 2, 'n'])('a QDQ network of two layers with the batch size %s', async (batch) => {
    const x = noise(IMAGES * SIZE, -100, 100, 3);
    const [kernel, w, v] = [[2, 4, 3, 3], noise(72, -9, 9, 4), noise(3 * 40, -127, 127, 5)];
    const model = new ModelBuilder([batch, ...DIMS]);
    const scaled = (scale, zero) => [model.scalar(Float32Array, scale), model.scalar(Int8Array, zero)];
    const rounded = (tensor, steps) =>
      model.node('DequantizeLinear', [model.node('QuantizeLinear', [tensor, ...steps]), ...steps]);
    const stored = (values, dims) =>
      model.node('DequantizeLinear', [model.constant(Int8Array.from(values), dims), ...scaled(1, 0)]);
    const first = model.node('Conv', [rounded('input', scaled(1, -20)), stored(w, kernel)]);
    const flat = model.node('Flatten', [rounded(first, scaled(16, 5))]);
    model.node('Gemm', [rounded(flat, scaled(16, 5)), stored(v, [3, 40])], { transB: 1 });

    const products = (layers) => (visit) => {
      for (const image of range(IMAGES)) {
        const input = x.slice(image * SIZE).map((value) => value - 20);
        const sums = convolve(input, [7, 6], w, kernel, {}, -20, layers.includes(0) ? visit : () => 0);
        const hidden = sums.map((sum) => Math.max(-128, Math.min(127, roundToEven(sum / 16) + 5)));
        if (layers.includes(1))
          v.forEach((a, at) => visit(a, hidden[at % 40], Math.floor(at / 40), 0, at % 40));
      }
    };
    const run = (options) =>
      traced(model, Float32Array.from(x), DIMS, { array: '2x2x2', multiplier: '1,0,1', ...options });
    const expected = (layers) => counted(products(layers), [2, 2, 2], [1, 0, 1]);
    expect(await run({})).toEqual(expected([0, 1]));
    expect(await run({ layers: ['Gemm*'] })).toEqual(expected([1]));
    expect(await run({ layers: ['0'] })).toEqual(expected([0]));
  });
});

describe('float matrix products', () => {
  // The largest magnitudes are 254, and 127 times a power of two in each row, so that every step is exact.
  const [ROWS, DEPTH] = [3, 4];
  const steps = [1, 0.5, 4];
  const A = [
    [127, -3, 0, 8],
    [5, -127, 64, 1],
    [-9, 2, 127, -127],
  ];
  const byRow = Float32Array.from(A.flatMap((row, m) => row.map((a) => a * steps[m])));
  const byDepth = Float32Array.from(range(DEPTH).flatMap((k) => A.map((row, m) => row[k] * steps[m])));
  const CASES = {
    Gemm: [[4], (m) => m.node('Gemm', ['input', m.constant(byDepth, [4, 3])])],
    'Gemm with transB': [[4], (m) => m.node('Gemm', ['input', m.constant(byRow, [3, 4])], { transB: 1 })],
    'Gemm with the weights first': [
      [4],
      (m) => m.node('Gemm', [m.constant(byRow, [3, 4]), 'input'], { transB: 1 }),
    ],
    'MatMul on a sequence': [[5, 4], (m) => m.node('MatMul', ['input', m.constant(byDepth, [4, 3])])],
    'MatMul with computed weights': [
      [5, 4],
      (m) => m.node('MatMul', ['input', m.node('Transpose', [m.constant(byRow, [3, 4])])]),
    ],
    'MatMul with the weights first': [[4, 5], (m) => m.node('MatMul', [m.constant(byRow, [3, 4]), 'input'])],
  };

  test.each(Object.keys(CASES))('%s', async (name) => {
    const [dims, build] = CASES[name];
    const columns = dims.length === 1 ? 1 : 5;
    // The largest input comes last, and sets the scale of all images.
    const x = [...noise(IMAGES * columns * DEPTH - 1, -99, 99, 6), -254];
    const model = new ModelBuilder(['n', ...dims]);
    build(model);
    const products = (visit) => {
      for (const image of range(IMAGES))
        for (const m of range(ROWS))
          for (const n of range(columns))
            for (const k of range(DEPTH)) {
              const at = dims[1] === 5 ? k * columns + n : n * DEPTH + k;
              visit(A[m][k], roundToEven(x[image * columns * DEPTH + at] / 2), m, n, k);
            }
    };
    const options = { array: '2x3x2', multiplier: '0,0,1' };
    const expected = counted(products, [2, 3, 2], [0, 0, 1]);
    expect(await traced(model, Float32Array.from(x), dims, options)).toEqual(expected);

    const files = filesOf(model, Float32Array.from(x), dims);
    const { network, images } = await openNetwork(files.model, files);
    const inTwoPasses = await record(
      { ...network, batchSize: network.ends.batch ?? 2 },
      images,
      network.layers,
      placementOf(options),
      { spoolBytes: 0 },
    );
    expect(Object.fromEntries(inTwoPasses.pairs.map(({ a, b, count }) => [`${a},${b}`, count]))).toEqual(
      expected,
    );
  });
});
