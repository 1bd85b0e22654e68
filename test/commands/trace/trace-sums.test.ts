// Traces of sums against plain loops and hand calculation, on models that are built here.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { record } from '../../../src/commands/trace/record.js';
import { drawSample } from '../../../src/commands/trace/sample.js';
import { trace } from '../../../src/index.js';
import { placementOf } from '../../../src/onnx/network/array.js';
import { openNetwork } from '../../../src/onnx/network/open.js';
import { refusal } from '../../support/circuits.js';
import { faultmeter } from '../../support/command.js';
import { scratch } from '../../support/files.js';
import { npy } from '../../support/images.js';
import { ModelBuilder } from '../../support/onnx.js';
import { convolve, filesOf, IMAGES, noise, range, roundToEven } from './loops.js';

async function traced({ model, inputs }, options) {
  const out = scratch()('t.csv');
  const result = await trace(model, { inputs, threads: 1, out, ...options });
  const text = readFileSync(out, 'utf8');
  const lines = text.trim().split('\n').slice(1);
  const rows = Object.fromEntries(lines.map((line) => line.split(/,(?=\d+$)/)).map(([row, n]) => [row, +n]));
  return { ...result, text, rows };
}

/** Each output has its m, n, products and accumulator. The partial sums are found backwards from the last. */
function expectedRows(outputs, { terms = 1, addend = false, array = '16x16x16', multiplier = 'all' }) {
  const isMine = (at, axis) =>
    multiplier === 'all' || at % +array.split('x')[axis] === +multiplier.split(',')[axis];
  const rows = {};
  for (const { m, n, products, accumulator } of outputs) {
    for (let start = 0; start < products.length; start += terms) {
      const depths = range(terms).map((term) => start + term);
      if (!isMine(m, 0) || !isMine(n, 1) || !depths.some((k) => k < products.length && isMine(k, 2)))
        continue;
      const c = products.slice(start).reduce((rest, [a, b]) => rest - a * b, accumulator);
      const row = [...depths.flatMap((k) => products[k] ?? [0, 0]), ...(addend ? [c] : [])].join();
      rows[row] = (rows[row] ?? 0) + 1;
    }
  }
  return rows;
}

const UNITS = [
  { terms: 5, addend: true, multiplier: 'all' },
  { terms: 2, addend: true, array: '2x3x5', multiplier: '1,0,2' },
  { terms: 4, array: '2x2x7', multiplier: '0,0,5' },
  { terms: 40, addend: true, array: '3x2x2', multiplier: '2,0,1' },
  { addend: true, array: '2x2x2', multiplier: '1,0,1' },
];

async function expectAllUnits(files, outputs, options = {}) {
  for (const unit of UNITS)
    expect((await traced(files, { ...unit, ...options })).rows).toEqual(expectedRows(outputs, unit));
}

/** `stored` has the outputs with their stored factors. The operands are these less `offsets`. */
const withOperands = (stored, [weight, activation], accumulatorOf) =>
  stored.map((output) => ({
    ...output,
    products: output.products.map(([w, x]) => [w - weight, x - activation]),
    accumulator: accumulatorOf(output),
  }));

const dot = (products, zeroW = 0, zeroX = 0) =>
  products.reduce((sum, [w, x]) => sum + (w - zeroW) * (x - zeroX), 0);

describe.each([
  { pads: [1, 2, 0, 1] },
  { strides: [2, 3], pads: [2, 0, 1, 1] },
  { group: 2, dilations: [2, 1] },
])('a convolution with %j', (shape) => {
  const [DIMS, SIZE, BIAS] = [[4, 5, 6], 120, [700, -90_000, 0, 13]];
  const kernel = [4, 4 / (shape.group ?? 1), 3, 2];
  const depth = kernel[1] * 6;
  const storedOutputs = (x, w, padding) => {
    const outputs = [];
    for (const image of range(IMAGES)) {
      convolve(x.slice(image * SIZE), [5, 6], w, kernel, shape, padding, (a, b, m, n, k) => {
        if (k === 0) outputs.push({ m, n, products: [] });
        outputs.at(-1).products.push([a, b]);
      });
    }
    return outputs;
  };

  test.each([true, false])('in QOperator form, with uint8 weights and a bias: %s', async (hasBias) => {
    const [w, x] = [noise(4 * depth, 0, 255, 1), noise(IMAGES * SIZE, 0, 255, 2)];
    const model = new ModelBuilder(['n', ...DIMS], 'uint8');
    const [one, zero] = [model.scalar(Float32Array, 1), model.scalar(Uint8Array, 77)];
    const weights = [model.constant(Uint8Array.from(w), kernel), one, model.scalar(Uint8Array, 120)];
    const bias = hasBias ? [model.constant(Int32Array.from(BIAS))] : [];
    model.node('QLinearConv', ['input', one, zero, ...weights, one, zero, ...bias], shape);
    const files = filesOf(model, Uint8Array.from(x), DIMS);
    const accumulator = ({ m, products }) => (hasBias ? BIAS[m] : 0) + dot(products, 120, 77);
    const stored = storedOutputs(x, w, 77);
    await expectAllUnits(files, withOperands(stored, [128, 128], accumulator));
    await expectAllUnits(files, withOperands(stored, [128, 77], accumulator), { zeroPoint: 'subtract' });
  });

  test.each(['int32', 'float32'])('in QDQ form, with a bias of %s and a fixed batch', async (type) => {
    const [w, x] = [noise(4 * depth, -128, 127, 3), noise(IMAGES * SIZE, -128, 127, 4)];
    const model = new ModelBuilder([2, ...DIMS], 'int8');
    const real = (tensor, scale, ...zero) =>
      model.node('DequantizeLinear', [tensor, model.scalar(Float32Array, scale), ...zero]);
    const bias =
      type === 'int32'
        ? real(model.constant(Int32Array.from(BIAS)), 1 / 8)
        : model.constant(Float32Array.from(BIAS, (steps) => (steps - 0.25) / 8));
    const input = real('input', 1 / 2, model.scalar(Int8Array, -20));
    model.node('Conv', [input, real(model.constant(Int8Array.from(w), kernel), 1 / 4), bias], shape);
    const files = filesOf(model, Int8Array.from(x), DIMS);
    const accumulator = ({ m, products }) => BIAS[m] + dot(products, 0, -20);
    const stored = storedOutputs(x, w, -20);
    await expectAllUnits(files, withOperands(stored, [0, 0], accumulator));
    await expectAllUnits(files, withOperands(stored, [0, -20], accumulator), { zeroPoint: 'subtract' });
  });

  test.each([true, false])('in float32, with a bias: %s', async (hasBias) => {
    // Row m has the step 2^-m. The last activation sets the step of all to 2.
    const w = noise(4 * depth, -127, 127, 5).map((value, at) => (at % depth === 1 ? 127 : value));
    const x = [...noise(IMAGES * SIZE - 1, -200, 200, 6), 254];
    const model = new ModelBuilder(['n', ...DIMS]);
    const weights = Float32Array.from(w, (value, at) => value / 2 ** Math.floor(at / depth));
    const bias = hasBias ? [model.constant(Float32Array.of(7, -2.75, 0.3, 100))] : [];
    model.node('Conv', ['input', model.constant(weights, kernel), ...bias], shape);
    const accumulator = ({ m, products }) => (hasBias ? [4, -3, 1, 400][m] : 0) + dot(products);
    const stored = storedOutputs(
      x.map((value) => roundToEven(value / 2)),
      w,
      0,
    );
    await expectAllUnits(
      filesOf(model, Float32Array.from(x), DIMS),
      withOperands(stored, [0, 0], accumulator),
    );
  });
});

describe('matrix products', () => {
  const [ROWS, DEPTH, BIAS] = [3, 7, [40, -8, 1200]];
  const A = range(ROWS).map((m) => [...noise(DEPTH - 1, -127, 127, m), 127]);
  const byRow = (model, Type) => model.constant(Type.from(A.flat()), [ROWS, DEPTH]);
  const byDepth = (model, Type) =>
    model.constant(Type.from(range(DEPTH).flatMap((k) => A.map((row) => row[k]))), [DEPTH, ROWS]);
  const floats = (model, values, dims?) => model.constant(Float32Array.from(values), dims);
  const gemm = (model, bias, attributes?) =>
    model.node('Gemm', ['input', byDepth(model, Float32Array), bias], attributes);
  const linear = (model) => {
    const [one, zero] = [model.scalar(Float32Array, 1), model.scalar(Int8Array, 9)];
    return {
      factors: ['input', one, zero, byDepth(model, Int8Array), one, model.scalar(Int8Array, 0)],
      result: [one, zero],
    };
  };
  // A bias of null is one that the layer does not have.
  const CASES = {
    Gemm: { bias: BIAS, build: (m) => gemm(m, floats(m, BIAS)) },
    'Gemm with alpha and beta': {
      bias: [10, -2, 300],
      build: (m) => gemm(m, floats(m, BIAS, [1, 3]), { alpha: 2, beta: 0.5 }),
    },
    'Gemm with one bias for all': { bias: [6, 6, 6], build: (m) => gemm(m, floats(m, [6])) },
    'Gemm with the weights first': {
      bias: BIAS,
      build: (m) => m.node('Gemm', [byRow(m, Float32Array), 'input', floats(m, BIAS, [3, 1])], { transB: 1 }),
    },
    'Gemm with a bias for each image of the batch': {
      bias: null,
      batch: 3,
      build: (m) => gemm(m, floats(m, BIAS, [3, 1])),
    },
    'Gemm with a bias that the image gives': {
      bias: null,
      build: (m) => gemm(m, m.node('ReduceMax', ['input'], { axes: [1] })),
    },
    'MatMul and Add': {
      bias: null,
      columns: 4,
      build: (m) => m.node('Add', [m.node('MatMul', ['input', byDepth(m, Float32Array)]), floats(m, BIAS)]),
    },
    QGemm: {
      bias: BIAS,
      zero: 9,
      build(m) {
        const { factors, result } = linear(m);
        m.node('QGemm', [...factors, m.constant(Int32Array.from(BIAS)), ...result]);
      },
    },
    QLinearMatMul: {
      bias: null,
      zero: 9,
      columns: 4,
      build: (m) => m.node('QLinearMatMul', Object.values(linear(m)).flat()),
    },
  };

  test.each(Object.keys(CASES))('%s', async (name) => {
    const { bias, build, zero = 0, columns = 1, batch = 'n' } = CASES[name];
    const dims = columns > 1 ? [columns, DEPTH] : [DEPTH];
    const x = [...noise(IMAGES * columns * DEPTH - 1, -127, 127, 7), -127];
    const model = new ModelBuilder([batch, ...dims], zero ? 'int8' : 'float32');
    build(model);
    const files = filesOf(model, (zero ? Int8Array : Float32Array).from(x), dims);
    const stored = range(IMAGES * columns).flatMap((at) =>
      A.map((row, m) => ({ m, n: at % columns, products: row.map((a, k) => [a, x[at * DEPTH + k]]) })),
    );
    const accumulator = ({ m, products }) => (bias?.[m] ?? 0) + dot(products, 0, zero);
    await expectAllUnits(files, withOperands(stored, [0, 0], accumulator));
    await expectAllUnits(files, withOperands(stored, [0, zero], accumulator), { zeroPoint: 'subtract' });
    const { summary } = await traced(files, { addend: true });
    expect(summary.sums.addend.withoutBias).toEqual(bias ? [] : [summary.layers[0].name]);
  });
});

/** One output with the weights 127, 2 and -3, on three images of which the last two are equal. Every step is 1. */
function byHand(bias?) {
  const model = new ModelBuilder(['n', 3]);
  const biases = bias === undefined ? [] : [model.constant(Float32Array.of(bias))];
  model.node('Gemm', ['input', model.constant(Float32Array.of(127, 2, -3), [3, 1]), ...biases]);
  const path = scratch({
    'm.onnx': model.bytes(),
    'x.npy': npy(Float32Array.of(0, 5, 127, 1, 4, 6, 1, 4, 6), [3, 3]),
  });
  return { model: path('m.onnx'), inputs: path('x.npy') };
}

describe('by hand', () => {
  const printed = ({ model, inputs }, flags) =>
    faultmeter(['trace', model, '--inputs', inputs, ...flags.split(' ')]).stdout;

  test('the file, the rows and the summary', async () => {
    const { text, sums, summary, pairs } = await traced(byHand(10), {
      terms: 2,
      addend: true,
      multiplier: 'all',
    });
    expect(text).toBe(
      'a0,b0,a1,b1,c,count\n127,1,2,4,10,2\n-3,6,0,0,145,2\n127,0,2,5,10,1\n-3,127,0,0,20,1\n',
    );
    expect(sums).toEqual({
      terms: 2,
      a: Int8Array.of(127, 2, -3, 0, 127, 2, -3, 0),
      b: Int16Array.of(1, 4, 6, 0, 0, 5, 127, 0),
      c: Int32Array.of(10, 145, 10, 20),
      counts: Float64Array.of(2, 2, 1, 1),
    });
    expect(summary.options).toMatchObject({ terms: 2, addend: true, operations: 100_000 });
    expect(summary.sums).toEqual({
      operations: 6,
      kept: 6,
      isSampled: false,
      rows: 4,
      zeroFilled: ['Gemm0'],
      addend: { least: 10, largest: 145, withoutBias: [] },
    });
    expect(pairs.map(({ a, b, count }) => `${a},${b},${count}`).join(' ')).toBe(
      '-3,6,2 2,4,2 127,1,2 -3,127,1 2,5,1 127,0,1',
    );
  });

  test('a MAC', async () => {
    const { text } = await traced(byHand(10), { addend: true, multiplier: '0,0,1' });
    expect(text).toBe('a,b,c,count\n2,4,137,2\n2,5,10,1\n');
  });

  test('the most terms', async () => {
    const { rows, summary } = await traced(byHand(), { terms: 65_536 });
    const zeros = ',0,0'.repeat(65_533);
    expect(rows).toEqual({ [`127,1,2,4,-3,6${zeros}`]: 2, [`127,0,2,5,-3,127${zeros}`]: 1 });
    expect(summary.options.operations).toBe(256);
  });

  test('a trace of pairs says nothing of sums', async () => {
    const { sums, summary } = await traced(byHand(10), { addend: false });
    expect([sums, summary.sums, summary.options.terms]).toEqual([undefined, undefined, undefined]);
  });

  test('a bias beyond 32 bits is clipped with a warning, and the sum wraps', async () => {
    const { rows, summary } = await traced(byHand(1e30), { addend: true, multiplier: '0,0,1' });
    expect(rows).toEqual({ '2,4,-2147483522': 2, '2,5,2147483647': 1 });
    expect(summary.warnings).toEqual([expect.stringContaining('32 bits in Gemm0')]);
  });

  test('an output that reads only padding still has its bias', async () => {
    const model = new ModelBuilder(['n', 1, 1, 1]);
    const constants = [
      model.constant(Float32Array.of(127), [1, 1, 1, 1]),
      model.constant(Float32Array.of(12)),
    ];
    model.node('Conv', ['input', ...constants], { pads: [1, 1, 1, 1] });
    const files = filesOf(model, Float32Array.of(1, 2, 3, 4, 508), [1, 1, 1]);
    expect((await traced(files, { addend: true })).rows).toEqual({ '127,0,3': 5 });
  });

  test('the terminal says what was drawn, filled in and taken as 0', () => {
    const drawn = printed(byHand(), '--terms 2 --addend --multiplier all --operations 5 --seed 7');
    expect(drawn).toContain(
      '6 operations of 2 terms. The trace is a uniform sample of 5, drawn with --seed 7',
    );
    expect(drawn).toContain('filled with zeros in Gemm0');
    expect(drawn).toContain('The bias is taken as 0 in Gemm0');
    const whole = printed(byHand(-10), '--terms 3 --addend');
    expect(whole).toContain('3 operations of 3 terms, and the trace holds them all');
    expect(whole).toContain('from -10 to -10');
    expect(whole).not.toMatch(/sample|zeros|taken as 0/);
  });

  test.each([
    [{ terms: 0 }, 'from 1 to 65,536'],
    [{ terms: 65_537 }, 'from 1 to 65,536'],
    [{ terms: 1.5 }, 'from 1 to 65,536'],
    [{ addend: 'yes' }, 'true or false'],
    [{ terms: 2, operations: 0 }, 'a whole number from 1'],
    [{ operations: 5 }, 'Add --terms or --addend'],
    [{ terms: 65_536, operations: 2049 }, 'at most 2,048'],
    [{ addend: true, operations: 2 ** 27 + 1 }, 'at most 134,217,728'],
  ])('%j is refused before any file is read', async (options, message) => {
    await expect(trace('absent.onnx', { inputs: 'absent.npy', ...options })).rejects.toThrow(
      refusal(message),
    );
  });

  test('a bias that is not finite is refused only where it is needed', async () => {
    await expect(traced(byHand(NaN), { addend: true })).rejects.toThrow(refusal('a bias that is not finite'));
    expect((await traced(byHand(NaN), { terms: 3, operations: 2 ** 25 })).summary.sums.kept).toBe(3);
  });
});

describe('a sample', () => {
  // Two layers read the same input. A run's operands tell its layer and row, its image and its column.
  const [COLUMNS, DEPTH, LAYERS] = [100, 4, [range(2), range(6).map((m) => m + 2)]];
  const weightsOf = (row) => [127, row, -127, row];
  const activationsOf = (image, n) => [image, n, image, n];
  const x = range(IMAGES).flatMap((image) => range(COLUMNS).flatMap((n) => activationsOf(image, 28 + n)));
  const model = new ModelBuilder(['n', COLUMNS, DEPTH]);
  for (const rows of LAYERS) {
    const weights = range(DEPTH).flatMap((k) => rows.map((row) => weightsOf(row)[k]));
    model.node('MatMul', ['input', model.constant(Float32Array.from(weights), [DEPTH, rows.length])]);
  }
  const files = () => filesOf(model, Float32Array.from(x), [COLUMNS, DEPTH]);
  const outputs = LAYERS.flat().flatMap((row) =>
    range(IMAGES * COLUMNS).map((at) => {
      const products = weightsOf(row).map((a, k) => [a, x[at * DEPTH + k]]);
      return { products, accumulator: dot(products) };
    }),
  );
  const options = { terms: 2, addend: true, multiplier: 'all', operations: 2000 };

  test('holds real operations, none twice, evenly from all layers, images, columns and runs', async () => {
    const { rows, summary } = await traced(files(), options);
    expect(summary.sums).toMatchObject({ operations: 8000, kept: 2000, rows: 2000, isSampled: true });
    expect(expectedRows(outputs, options)).toMatchObject(rows);
    const operands = Object.keys(rows).map((row) => row.split(',').map(Number));
    const parts = [
      ...range(8).map((row) => [1 / 8, ([, , a1]) => a1 === row]),
      ...range(IMAGES).map((image) => [1 / IMAGES, ([, b0]) => b0 === image]),
      [1 / 2, ([, , , b1]) => b1 < 78],
      [1 / 2, ([a0]) => a0 === 127],
    ];
    for (const [share, isIn] of parts) {
      const deviation = Math.sqrt(2000 * share * (1 - share));
      expect(Math.abs(operands.filter(isIn).length - 2000 * share)).toBeLessThan(4 * deviation);
    }
  });

  test('is all operations when they just fit', async () => {
    const { rows, summary } = await traced(files(), { ...options, operations: 8000 });
    expect(rows).toEqual(expectedRows(outputs, options));
    expect(summary.sums.isSampled).toBe(false);
  });

  test('depends on the seed, and not on the threads', async () => {
    const { text } = await traced(files(), options);
    expect((await traced(files(), { ...options, seed: 1, threads: 2 })).text).toBe(text);
    expect((await traced(files(), { ...options, seed: 2 })).text).not.toBe(text);
  });

  test.each([
    [1, undefined],
    [2, undefined],
    [3, 0],
  ])('is the same in batches of %i, with %s bytes to spool', async (batchSize, spoolBytes) => {
    const paths = files();
    const { network, images } = await openNetwork(paths.model, paths);
    const placement = placementOf(options);
    const sample = drawSample(network.layers, placement, IMAGES, options, 1);
    await record({ ...network, batchSize }, images, network.layers, placement, { sample, spoolBytes });
    expect((await traced(paths, options)).sums).toMatchObject(sample.sums);
  });

  test('leaves the pairs whole', async () => {
    const { rows } = await traced(files(), { array: '2x3x4', multiplier: '1,1,1' });
    const { pairs } = await traced(files(), {
      ...options,
      operations: 9,
      array: '2x3x4',
      multiplier: '1,1,1',
    });
    expect(Object.fromEntries(pairs.map(({ a, b, count }) => [`${a},${b}`, count]))).toEqual(rows);
  });

  test('has 100,000 operations by default, but one term alone gives all pairs unless a limit is set', async () => {
    const wide = new ModelBuilder(['n', 150]);
    wide.node('MatMul', ['input', wide.constant(Float32Array.from(noise(150 * 150, -9, 9, 8)), [150, 150])]);
    const paths = filesOf(wide, Float32Array.from(noise(IMAGES * 150, -9, 9, 9)), [150]);
    const run = (options) => traced(paths, { multiplier: 'all', ...options });
    expect((await run({ addend: true })).summary.sums).toMatchObject({ operations: 112_500, kept: 100_000 });
    expect((await run({ terms: 1 })).text).toBe((await run({})).text);
    expect((await run({ terms: 1, operations: 50 })).summary.sums).toMatchObject({
      kept: 50,
      isSampled: true,
    });
  });
});
