import { expect, it } from 'vitest';
import { plan } from '../../../src/index.js';
import { refusal } from '../../support/circuits.js';
import { fixture, scratch } from '../../support/files.js';
import { ModelBuilder } from '../../support/onnx.js';

function modelWith(weightsOf: (model: ModelBuilder) => string) {
  const model = new ModelBuilder(['n', 2]);
  model.node('MatMul', ['input', weightsOf(model)]);
  return scratch({ 'm.onnx': model.bytes() })('m.onnx');
}

it('weights that are unpacked to float32 are not taken for float32 weights', async () => {
  await expect(plan({ model: fixture('int4.onnx') })).rejects.toEqual(refusal('stores its weights as int4'));
  const cast = modelWith((model) => {
    const unpacked = model.node('Cast', [model.constant(Int8Array.of(1, 2, 3, 4), [2, 2])], { to: 1 });
    return model.node('Mul', [model.scalar(Float32Array, 0.5), unpacked]);
  });
  await expect(plan({ model: cast })).rejects.toEqual(refusal('stores its weights as int8'));
});

it('float32 weights that are only rearranged keep their 32 bits', async () => {
  const model = modelWith((one) =>
    one.node('Transpose', [one.constant(Float32Array.of(1, 2, 3, 4), [2, 2])]),
  );
  expect((await plan({ model, faultModel: 'flip' })).population).toBe(4 * 32);
});
