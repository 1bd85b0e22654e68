// Small networks for `plan` and `inject`, and what each fault does to them, found without the code under test.
import { InferenceSession, Tensor } from 'onnxruntime-node';
import { scratch } from '../../support/files.js';
import { npy } from '../../support/images.js';
import { ModelBuilder } from '../../support/onnx.js';

const IMAGES = 12;
/** Irregular values from -1 to 1. */
const noise = (length: number, phase: number) =>
  Array.from({ length }, (_, at) => Math.sin(phase + 1.7 * at * at));

const PIXELS = Float32Array.from(noise(4 * IMAGES, 0.3));
const LABELS = Uint8Array.from({ length: IMAGES }, (_, at) => at % 3);
const SIZES = [12, 9, 9];
const floats = () => SIZES.map((size, layer) => Float32Array.from(noise(size, layer + 1)));
const bytes = () => floats().map((values) => Int8Array.from(values, (value) => 100 * value));

/** A convolution and two products; the first product has a residual path around it. */
function residual(model: ModelBuilder, weights: string[], stored = (tensor: string) => tensor) {
  const convolved = stored(model.node('Conv', [stored('input'), weights[0]]));
  const flat = stored(model.node('Flatten', [convolved]));
  const hidden = stored(model.node('Gemm', [flat, weights[1]], { transB: 1 }));
  const joined = stored(model.node('Add', [model.node('Relu', [hidden]), flat]));
  stored(model.node('MatMul', [joined, weights[2]]));
  return model.bytes();
}

const DIMS = [
  [3, 1, 2, 2],
  [3, 3],
  [3, 3],
];

function float(weights, batch: number | string) {
  const model = new ModelBuilder([batch, 1, 2, 2]);
  return residual(
    model,
    weights.map((values, layer) => model.constant(values, DIMS[layer])),
  );
}

function qdq(weights) {
  const model = new ModelBuilder(['n', 1, 2, 2]);
  const step = (scale: number) => [model.scalar(Float32Array, scale), model.scalar(Int8Array, 0)];
  const real = (tensor: string, scale: number) => model.node('DequantizeLinear', [tensor, ...step(scale)]);
  return residual(
    model,
    weights.map((values, layer) => real(model.constant(values, DIMS[layer]), 1 / 128)),
    (tensor) => real(model.node('QuantizeLinear', [tensor, ...step(1 / 32)]), 1 / 32),
  );
}

function qoperator(weights) {
  const model = new ModelBuilder(['n', 1, 2, 2]);
  const step = [model.scalar(Float32Array, 1 / 32), model.scalar(Uint8Array, 128)];
  const ofWeights = [model.scalar(Float32Array, 1 / 128), model.scalar(Int8Array, 0)];
  const layer = (op: string, input: string, at: number) =>
    model.node(op, [input, ...step, model.constant(weights[at], DIMS[at]), ...ofWeights, ...step]);
  const convolved = layer('QLinearConv', model.node('QuantizeLinear', ['input', ...step]), 0);
  const hidden = layer('QLinearMatMul', model.node('Flatten', [convolved]), 1);
  model.node('DequantizeLinear', [layer('QLinearMatMul', hidden, 2), ...step]);
  return model.bytes();
}

const NETWORKS = {
  float: { weights: floats, build: (weights) => float(weights, 'n') },
  // The last of its three batches is short.
  fixed: { weights: floats, build: (weights) => float(weights, 5) },
  qdq: { weights: bytes, build: qdq },
  qoperator: { weights: bytes, build: qoperator },
};

export function tinyFiles(kind: keyof typeof NETWORKS = 'float') {
  const { weights, build } = NETWORKS[kind];
  const path = scratch({
    'net.onnx': build(weights()),
    'images.npy': npy(PIXELS, [IMAGES, 1, 2, 2]),
    'labels.npy': npy(LABELS),
  });
  return {
    path,
    given: { model: path('net.onnx'), inputs: path('images.npy'), labels: path('labels.npy'), threads: 1 },
  };
}

async function classesOf(model: Uint8Array) {
  const session = await InferenceSession.create(model, {
    graphOptimizationLevel: 'disabled',
    intraOpNumThreads: 1,
  });
  const [{ data }] = Object.values(await session.run({ input: new Tensor(PIXELS, [IMAGES, 1, 2, 2]) }));
  await session.release();
  return Array.from(LABELS, (_, image) => {
    const scores = [...(data as Float32Array).subarray(3 * image, 3 * image + 3)];
    return scores.indexOf(Math.max(...scores));
  });
}

/** Writes a model file for every flip, and runs it whole. `changed` is by layer, bit, weight and image. */
export async function truthOf(kind: keyof typeof NETWORKS) {
  const { weights, build } = NETWORKS[kind];
  const own = await classesOf(build(weights()));
  const changed: boolean[][][][] = [];
  for (const [layer, { length, BYTES_PER_ELEMENT: size }] of weights().entries()) {
    for (let bit = 0; bit < 8 * size; bit++) {
      for (let weight = 0; weight < length; weight++) {
        const faulty = weights();
        new Uint8Array(faulty[layer].buffer)[size * weight + (bit >> 3)] ^= 1 << (bit & 7);
        const classes = await classesOf(build(faulty));
        ((changed[layer] ??= [])[bit] ??= []).push(classes.map((top, image) => top !== own[image]));
      }
    }
  }
  return { changed, correct: own.filter((top, image) => top === LABELS[image]).length };
}

/** One pixel times two weights. */
export function twoWeights(weights: number[], pixels: number[]) {
  const model = new ModelBuilder(['n', 1, 1, 1]);
  const flat = model.node('Flatten', ['input']);
  model.node('MatMul', [flat, model.constant(Float32Array.from(weights), [1, 2])]);
  const path = scratch({
    'net.onnx': model.bytes(),
    'images.npy': npy(Float32Array.from(pixels), [pixels.length, 1, 1, 1]),
  });
  return { model: path('net.onnx'), inputs: path('images.npy'), threads: 1 };
}
