import { describe, expect, it } from 'vitest';
import { plan } from '../../../src/index.js';
import { refusal } from '../../support/circuits.js';
import { faultmeter } from '../../support/command.js';
import { hasShared, scratch, shared } from '../../support/files.js';
import { ModelBuilder } from '../../support/onnx.js';
import { tinyFiles, twoWeights } from '../inject/inject-network.js';

describe("the paper's sizes", () => {
  it.each([
    [17_174_144, 16_625],
    [141_029_376, 16_639],
    [27_648, 10_389],
  ])('%i faults take %i', async (population, samples) =>
    expect(await plan({ population, margin: 0.01, t: 2.58 })).toMatchObject({ samples }),
  );

  it("follow from the sizes of ResNet-20's layers", async () => {
    // The widths give its numbers of weights, except that the paper counts ten more.
    const shapes = [
      [27, 16],
      ...Array(6).fill([144, 16]),
      [144, 32],
      ...Array(5).fill([288, 32]),
      [288, 64],
      ...Array(5).fill([576, 64]),
      [64, 10],
    ];
    const model = new ModelBuilder(['n', 1]);
    for (const [rows, columns] of shapes)
      model.node('MatMul', ['input', model.constant(new Float32Array(rows * columns), [rows, columns])]);
    const given = { model: scratch({ 'net.onnx': model.bytes() })('net.onnx'), t: 2.58 };
    expect((await plan({ ...given, by: 'layer' })).samples / 307_650).toBeCloseTo(1, 3);
    expect((await plan({ ...given, by: 'layer-bit' })).samples / 4_885_760).toBeCloseTo(1, 3);
  });

  it.skipIf(!hasShared)('are those of the trained ResNet-20', async () => {
    const given = { model: shared('data/dnn/models/resnet20-cifar10-fp32.onnx'), t: 2.58 };
    const { population, groups, samples } = await plan({ ...given, by: 'layer' });
    expect([population, groups[0].samples, groups[19].samples]).toEqual([268_336 * 64, 10_389, 11_834]);
    expect(samples / 307_650).toBeCloseTo(1, 3);
    expect((await plan({ ...given, by: 'layer-bit' })).samples / 4_885_760).toBeCloseTo(1, 3);
  });
});

it('takes a confidence and a rate', async () => {
  // 1.959964² * 0.1 * 0.9 / 0.02² = 864.3, and 1000 / (1 + 999 / 864.3) = 463.9.
  expect(await plan({ population: 1000, margin: 0.02, confidence: 0.95, p: 0.1 })).toMatchObject({
    samples: 464,
  });
  expect(await plan({ population: 1 })).toMatchObject({ samples: 1 });
});

it('counts the faults of float32 and int8 weights', async () => {
  const sizes = async (kind, options) =>
    (await plan({ model: tinyFiles(kind).given.model, ...options })).groups.map(
      ({ population }) => population,
    );
  expect(await sizes('float', { by: 'layer' })).toEqual([12 * 64, 9 * 64, 9 * 64]);
  expect(await sizes('qdq', { by: 'bit', faultModel: 'flip' })).toEqual(Array(8).fill(30));
  expect(await sizes('qoperator', { layers: ['1-2'] })).toEqual([18 * 16]);
});

describe('a data-aware plan', () => {
  it('scales the distances of int8 bits, which double, from 0 to 0.5', async () => {
    const { bits, groups } = await plan({ model: tinyFiles('qdq').given.model, method: 'data-aware' });
    bits?.forEach(({ distance, p, outlier }, bit) => {
      expect(distance).toBeCloseTo(2 ** bit / 128, 12);
      expect(p).toBeCloseTo((0.5 * (2 ** bit - 1)) / 127, 12);
      expect(outlier).toBe(false);
    });
    expect(bits).toHaveLength(8);
    expect(groups[0]).toMatchObject({ p: 0, samples: 1 });
  });

  it.each([0.5, 1])('sets the top exponent bit of %d apart, at 0.5', async (weight) => {
    const { bits = [] } = await plan({
      model: twoWeights([weight, weight], [1]).model,
      method: 'data-aware',
    });
    expect(bits.filter(({ outlier }) => outlier)).toMatchObject([{ bit: 30, p: 0.5 }]);
    // The sign moves a weight furthest of the rest: four times as far as the top bit of the fraction.
    expect(bits[31]).toMatchObject({ distance: 2 * weight, p: 0.5 });
    expect(bits[22].p).toBeCloseTo(0.125, 6);
  });
});

it('prints the size', () => {
  const { stdout } = faultmeter(['plan', '--population', '17174144', '--margin', '1%', '--t', '2.58']);
  expect(stdout).toContain('Inject 16,625 of 17,174,144 faults');
  expect(faultmeter(['plan', tinyFiles().given.model, '--method', 'data-aware']).stdout).toMatch(
    /30 of 32.*outlier/,
  );
});

it.each([
  [{}, 'Give an ONNX model'],
  [{ population: 10, model: 'net.onnx' }, 'Give one of the two'],
  [{ population: 1.5 }, 'whole number'],
  [{ population: 10, by: 'layer' }, '--by layer needs'],
  [{ population: 10, t: 2, confidence: 0.9 }, 'only one of them'],
  [{ population: 10, p: 1 }, '--p takes'],
  [{ model: 'net.onnx', p: 0.1, method: 'data-aware' }, 'Leave out --p'],
])('refuses %o', (options, message) => expect(plan(options as never)).rejects.toEqual(refusal(message)));
