import { describe, expect, it, vi } from 'vitest';
import { placementOf } from '../../../src/onnx/network/array.js';
import { rigOf } from '../../../src/commands/impact/rig.js';
import { npy } from '../../support/images.js';
import { scratch } from '../../support/files.js';
import { ModelBuilder } from '../../support/onnx.js';
import { type Core, EXACT, filesOf, plainScores, SKEWED, type Style } from './impact-network.js';
import { openBench, patchedPass } from '../../../src/commands/impact/tasks.js';
import { openNetwork } from '../../../src/onnx/network/open.js';

/** The scores of each image, and how many images each stage ran in the faulty pass. */
async function engineScores(files, { array, position, layers, subtract, multiply }: Core) {
  const { network, images } = await openNetwork(files.model, files);
  const zeroPoint = subtract ? 'subtract' : 'keep';
  const placement = placementOf({ array: array.join('x'), multiplier: position?.join() ?? 'all', zeroPoint });
  const { rig } = rigOf(network, placement, layers?.map(String));
  const errors = new Int32Array(256 * rig.columns).map((_, at) => {
    const [a, b] = [Math.floor(at / rig.columns) - 128, (at % rig.columns) - (subtract ? 255 : 128)];
    return Number(BigInt.asIntN(32, multiply(a, b, 0) - BigInt(a * b)));
  });
  const bench = await openBench(rig);
  const [scores, reruns] = [[], []];
  for await (const batch of images.batches(network.batchSize)) {
    const { value: exact } = await bench.stages.exactPasses(batch).next();
    const spies = bench.stages.all.map(({ session }) => ({ session, run: vi.spyOn(session, 'run') }));
    const tensors = await patchedPass(bench, exact, () => errors);
    for (const { session, run } of spies) {
      reruns.push(...run.mock.calls.map(([fed]) => fed[session.inputs[0]].dims[0]));
      run.mockRestore();
    }
    const values = [...tensors[network.ends.output].data];
    for (let image = 0; image < batch.count; image++) scores.push(values.splice(0, network.classes));
  }
  await bench.stages.release();
  return { scores, reruns };
}

const MULTIPLIERS = {
  'a stuck bit': (a, b) => BigInt((a * b) | 0x800),
  'a rare error': (a, b) => BigInt(a * b + ((7 * a + b) % 149 === 0 ? 9000 : 0)),
  // Four of these wrap around to nothing, and two or three to a negative sum.
  'a sum that wraps': (a, b) => BigInt(a * b + ((a + b) % 3 === 0 ? 2 ** 30 + 300 : 0)),
};
const STYLES: Style[] = [
  {},
  { type: 'uint8', batch: 1 },
  { batch: 4, isReversed: true },
  { form: 'qoperator', type: 'uint8' },
  { form: 'qoperator', type: 'uint8', weightZero: -6 },
];
const PLACES: Omit<Core, 'multiply'>[] = [
  { array: [2, 4, 4], position: [1, 0, 2] },
  { array: [3, 2, 5], position: [2, 1, 4], subtract: true },
  { array: [2, 2, 2], layers: [0, 2] },
  { array: [16, 16, 16], layers: [1], subtract: true },
];

describe('the faulty pass', () => {
  it.each(STYLES)('gives the very scores of plain loops: %j', async (style) => {
    const files = filesOf(style);
    const exact = plainScores(SKEWED, EXACT);
    for (const place of PLACES) {
      for (const [name, multiply] of Object.entries(MULTIPLIERS)) {
        const core = { ...place, weightZero: style.weightZero, multiply };
        const expected = plainScores(SKEWED, core);
        expect(expected).not.toEqual(exact);
        expect((await engineScores(files, core)).scores, `${name} at ${JSON.stringify(place)}`).toEqual(
          expected,
        );
      }
    }
  });

  it('runs only the images that an error has changed', async () => {
    const files = filesOf();
    expect(await engineScores(files, EXACT)).toEqual({ scores: plainScores(SKEWED, EXACT), reruns: [] });
    const { reruns } = await engineScores(files, { ...PLACES[0], multiply: MULTIPLIERS['a rare error'] });
    expect(Math.min(...reruns)).toBeLessThan(15);
  });

  const bare = (build: (model: ModelBuilder, weights: string) => string) => {
    const model = new ModelBuilder(['N', 2], 'int8');
    build(model, model.constant(Int8Array.of(3, 5, -2, 7), [2, 2]));
    const path = scratch({ 'net.onnx': model.bytes(), 'x.npy': npy(Int8Array.of(10, 20), [1, 2]) });
    return { model: path('net.onnx'), inputs: path('x.npy') };
  };
  const firstOnly = (error: number) => ({
    array: [2, 1, 2],
    position: [0, 0, 0],
    multiply: (a, b) => BigInt(a * b + error),
  });

  it('keeps a bare accumulator, wrapped to 32 bits', async () => {
    const files = bare((model, weights) => model.node('MatMulInteger', ['input', weights]));
    // Without the error: 10·3 − 20·2 and 10·5 + 20·7.
    expect((await engineScores(files, firstOnly(5 - 2 ** 31))).scores).toEqual([[2 ** 31 - 5, 190]]);
  });

  it('keeps a result that the model does not quantize', async () => {
    const files = bare((model, weights) => {
      const real = (tensor, scale) =>
        model.node('DequantizeLinear', [
          tensor,
          model.scalar(Float32Array, scale),
          model.scalar(Int8Array, 0),
        ]);
      return model.node('Gemm', [
        real('input', 0.5),
        real(weights, 0.25),
        model.constant(Float32Array.of(0.0625, 1)),
      ]);
    });
    expect((await engineScores(files, firstOnly(101))).scores).toEqual([[91 / 8 + 0.0625, 190 / 8 + 1]]);
  });
});
