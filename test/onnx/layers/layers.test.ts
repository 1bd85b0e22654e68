import { expect, test } from 'vitest';
import { layersOf } from '../../../src/onnx/layers/find.js';
import { readModel } from '../../../src/onnx/model/model.js';
import { scratch } from '../../support/files.js';
import { ModelBuilder } from '../../support/onnx.js';

function quantizedWithoutZeroPoint(attributes) {
  const model = new ModelBuilder([1, 2]);
  const scale = model.scalar(Float32Array, 0.5);
  const stored = model.node('QuantizeLinear', ['input', scale], attributes);
  const weights = model.constant(Int8Array.of(1, 2, 3, 4), [2, 2]);
  model.node(
    'MatMul',
    [stored, weights].map((tensor) => model.node('DequantizeLinear', [tensor, scale])),
  );
  return layersOf(readModel(scratch({ 'm.onnx': model.bytes() })('m.onnx')));
}

// ONNX numbers its types: 2 is uint8, 3 int8 and 5 int16.
test.each([
  [{}, 'uint8'],
  [{ output_dtype: 2 }, 'uint8'],
  [{ output_dtype: 3 }, 'int8'],
])('takes activations without a zero point and with %o as %s', async (attributes, type) => {
  const { layers } = await quantizedWithoutZeroPoint(attributes);
  expect(layers[0].quantization.input.type).toBe(type);
});

test('names a layer whose activations have 16 bits', async () => {
  const { skipped } = await quantizedWithoutZeroPoint({ output_dtype: 5 });
  expect(JSON.stringify(skipped)).toContain('its activations are int16');
});
