// A tiny network, float32 or int8, as an ONNX model and as plain loops: a padded, strided and grouped Conv, and a Gemm.
import { generatorFor } from '../../../src/base/stats/random.js';
import { scratch } from '../../support/files.js';
import { npy } from '../../support/images.js';
import { ModelBuilder } from '../../support/onnx.js';

const generator = generatorFor(3, 'tiny network');
const draw = (length: number, reach: number) =>
  Array.from({ length }, () => ((generator.next() >>> 8) % (2 * reach + 1)) - reach);

export const IMAGES = 5;
const PIXELS = 2 * 3;
const pixels = draw(IMAGES * PIXELS, 40);
const ZEROS = [-7, 5, 3];
const SCALES = [1, 32, 512];
const ALPHA = 0.5;

/** For each output, in the order of its tensor: its position, and the weights and inputs that it multiplies. */
const LAYERS = [
  {
    weights: draw(4 * 3, 40),
    inputs: PIXELS,
    outputs: [0, 1, 2, 3].flatMap((channel) =>
      [0, 1].map((position) => ({
        position,
        terms: [0, 1, 2].map((tap) => {
          const x = 2 * position + tap - 1;
          return { weight: channel * 3 + tap, input: x < 0 || x > 2 ? -1 : (channel >> 1) * 3 + x };
        }),
      })),
    ),
  },
  {
    weights: draw(3 * 8, 40),
    inputs: 8,
    outputs: [0, 1, 2].map((row) => ({
      position: 0,
      terms: Array.from({ length: 8 }, (_, k) => ({ weight: row * 8 + k, input: k })),
    })),
  },
];
export const MACS = [24, 24];

export function modelOf(isInteger: boolean, batch: number | string = 'N') {
  const model = new ModelBuilder([batch, 2, 1, 3]);
  const coding = (scale: number, zero: number) => [
    model.scalar(Float32Array, scale),
    model.scalar(Int8Array, zero),
  ];
  const stored = (tensor: string, at: number) => {
    if (!isInteger) return tensor;
    const how = coding(SCALES[at], ZEROS[at]);
    return model.node('DequantizeLinear', [model.node('QuantizeLinear', [tensor, ...how]), ...how]);
  };
  const weights = (at: number, dims: number[]) =>
    isInteger
      ? model.node('DequantizeLinear', [
          model.constant(Int8Array.from(LAYERS[at].weights), dims),
          ...coding(1, 0),
        ])
      : model.constant(Float32Array.from(LAYERS[at].weights), dims);
  const window = { group: 2, strides: [1, 2], pads: [0, 1, 0, 1] };
  const conv = model.node('Conv', [stored('input', 0), weights(0, [4, 1, 1, 3])], window);
  const flat = stored(model.node('Flatten', [stored(conv, 1)]), 1);
  stored(model.node('Gemm', [flat, weights(1, [3, 8])], { transB: 1, alpha: ALPHA }), 2);
  return model.bytes();
}

export function variablesOf(layer: number, type: string) {
  const { inputs, weights, outputs } = LAYERS[layer];
  return { input: inputs, weight: weights.length }[type] ?? outputs.length;
}

/** The outputs that a variable takes part in, position by position, cut into runs. */
export function runsOf({ layer, type, variable, reuse }) {
  if (type === 'output') return [[variable]];
  const { outputs } = LAYERS[layer];
  const users = [...outputs.keys()]
    .filter((at) => outputs[at].terms.some((term) => term[type] === variable))
    .sort((x, y) => outputs[x].position - outputs[y].position);
  return Array.from({ length: Math.ceil(users.length / reuse) }, (_, run) =>
    users.slice(run * reuse, (run + 1) * reuse),
  );
}

/** `flip` has the layer, type, variable and bit, and in `run` the outputs that see it. */
export function plainScores(isInteger: boolean, image: number, flip?): number[] {
  const flipped = (value: number) => {
    const word = (isInteger ? Int8Array : Float32Array).of(value);
    new Uint8Array(word.buffer)[flip.bit >> 3] ^= 1 << (flip.bit & 7);
    return word[0];
  };
  const zeros = isInteger ? ZEROS : [0, 0, 0];
  const store = (real: number, at: number) => {
    if (!isInteger) return Math.fround(real);
    const steps = real / SCALES[at];
    const nearest = Math.abs(steps % 1) === 0.5 ? 2 * Math.round(steps / 2) : Math.round(steps);
    return Math.max(-128, Math.min(127, nearest + ZEROS[at]));
  };
  let values = pixels.slice(image * PIXELS, (image + 1) * PIXELS).map((pixel) => store(pixel, 0));
  LAYERS.forEach(({ weights, outputs }, layer) => {
    values = outputs.map(({ terms }, output) => {
      const seen = (type: string, variable: number, value: number) =>
        flip?.layer === layer && flip.type === type && flip.variable === variable && flip.run.includes(output)
          ? flipped(value)
          : value;
      let sum = 0;
      for (const { weight, input } of terms)
        sum +=
          seen('weight', weight, weights[weight]) *
          (input < 0 ? 0 : seen('input', input, values[input]) - zeros[layer]);
      const real = sum * (isInteger ? SCALES[layer] : 1) * (layer === 1 ? ALPHA : 1);
      return seen('output', output, store(real, layer + 1));
    });
  });
  return isInteger ? values.map((value) => (value - ZEROS[2]) * SCALES[2]) : values;
}

export const classOf = (scores: number[]) => scores.indexOf(Math.max(...scores));

/** The float network's classes, but for the first image. */
export const LABELS = Array.from(
  { length: IMAGES },
  (_, image) => (classOf(plainScores(false, image)) + Number(image === 0)) % 3,
);

export const ACCELERATOR = `flipFlops: 8388608
shares: { input: 30%, weight: 30%, output: 20%, localControl: 10%, globalControl: 10% }
fit: { input: 600, weight: 300, output: 600, localControl: 600, globalControl: 900 }
hardenedFit: 150
reuse: { input: 2, weight: 1 }
utilization: { weight: 50%, globalControl: 0.8 }
`;

export function tinyFiles(accelerator = ACCELERATOR) {
  const path = scratch({
    'float.onnx': modelOf(false),
    'int8.onnx': modelOf(true),
    'fixed.onnx': modelOf(true, 2),
    'images.npy': npy(Float32Array.from(pixels), [IMAGES, 2, 1, 3]),
    'labels.npy': npy(Uint8Array.from(LABELS)),
    'chip.yaml': accelerator,
  });
  return {
    path,
    given: { inputs: path('images.npy'), labels: path('labels.npy'), accelerator: path('chip.yaml') },
  };
}
