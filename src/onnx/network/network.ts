// A model together with its images: what every command on networks starts from.
import { InputError, listSome, printable, quote } from '../../base/errors.js';
import type { HashedFile } from '../../base/io/files.js';
import type { Batch, ImageOptions, Images } from '../images/images.js';
import { openImages } from '../images/open.js';
import { layersOf } from '../layers/find.js';
import type { SizedLayer } from '../layers/geometry.js';
import type { Layer, SkippedLayer } from '../layers/layer.js';
import { type Ends, endsOf, type Model, readModel } from '../model/model.js';
import { loadRuntime, openSession, type Tensors, withSession } from '../model/runtime.js';
import { ARRAYS } from '../model/tensor.js';
import { sizeOf } from '../model/shape.js';

/** Plain data, so a task can carry it. */
export interface Network {
  readonly model: Model;
  readonly ends: Ends;
  readonly imageDims: readonly number[];
  readonly classes: number;
  /** How many images to run at once. If `ends.batch` is set, it is that, and `feed` fills up a short batch. */
  readonly batchSize: number;
  /** In their tensors, the images of a batch lie one after another. */
  readonly layers: readonly SizedLayer[];
  readonly skipped: readonly SkippedLayer[];
}

/** A batch whose activations stay in the processor's cache runs fastest. */
const BATCH_ACTIVATIONS = 2 ** 20;
const LARGEST_BATCH = 256;

export interface Opened {
  readonly network: Network;
  readonly images: Images;
  /** The model, the images and the labels. */
  readonly inputs: readonly HashedFile[];
  readonly warnings: readonly string[];
}

export async function openNetwork(path: string, options: ImageOptions): Promise<Opened> {
  const model = readModel(path);
  const ends = endsOf(model);
  await loadRuntime();
  const images = await openImages(options, ends.format);
  const network = await measure(model, ends, images.dims, await layersOf(model));
  const warnings = checkLayers(model, network);
  const stray = images.labels?.findIndex((label) => label >= network.classes) ?? -1;
  if (stray >= 0) {
    throw new InputError(
      `Image ${stray} has the label ${images.labels?.[stray]}, but ${model.name} has the classes 0 to ${network.classes - 1}.`,
    );
  }
  const inputs = [...model.files, ...images.files];
  return { network, images, inputs, warnings: [...images.warnings, ...warnings] };
}

/** For the commands that count changed classes. With one score no fault could change any. */
export async function openClassifier(path: string, options: ImageOptions): Promise<Opened> {
  const opened = await openNetwork(path, options);
  const { model, ends, classes } = opened.network;
  if (classes >= 2) return opened;
  throw new InputError(
    `${model.name}: its first output, ${quote(ends.output)}, has one value for each image, so no class can change. Export it with a score for each class as its first output.`,
  );
}

/** Refuses a model without layers, and returns a warning for each one left out. */
export function checkLayers(
  model: Model,
  { layers, skipped }: { layers: readonly Layer[]; skipped: readonly SkippedLayer[] },
): string[] {
  const left = skipped.map(({ name, op, reason }) => `${name} (${op}): ${reason}`);
  if (layers.length === 0) {
    const why = left.length > 0 ? ` Left out: ${listSome(left, 3)}.` : '';
    throw new InputError(`${model.name} has no Conv, Gemm or MatMul with float32 or int8 weights.${why}`);
  }
  return left.map((layer) => printable(`${model.name}: left out layer ${layer}.`));
}

/** The model's input. A fixed batch is filled up with the last image, whose extra results are to be ignored. */
export function feed(
  { ends, imageDims }: Pick<Network, 'ends' | 'imageDims'>,
  { count, data }: Pick<Batch, 'count' | 'data'>,
): Tensors {
  const [size, length] = [sizeOf(imageDims), ends.batch ?? count];
  const filled = length === count ? data : new (data.constructor as Float32ArrayConstructor)(length * size);
  if (filled !== data) filled.set(data);
  for (let image = count; image < length; image++) filled.set(data.subarray(-size), image * size);
  return { [ends.input]: { type: ends.format.type, dims: [length, ...imageDims], data: filled } };
}

/** Learns the shapes of the tensors from blank images. */
async function measure(
  model: Model,
  declared: Ends,
  imageDims: readonly number[],
  found: { layers: Layer[]; skipped: SkippedLayer[] },
): Promise<Network> {
  const { input, output, format } = declared;
  const outputs = [output, ...found.layers.map((layer) => layer.input)];
  const count = declared.batch ?? 1;
  const [one, two] = await withSession(
    openSession(model, { inputs: { [input]: format.type }, outputs }),
    async ({ run }) => {
      const blank = (count: number): Promise<Tensors> => {
        const data = new ARRAYS[format.type](count * sizeOf(imageDims));
        return run(feed({ ends: declared, imageDims }, { count, data }));
      };
      return [await blank(count), declared.batch ? undefined : await blank(2).catch(() => undefined)];
    },
  );
  // The runtime hands these over as bit patterns, which do not order as the scores do.
  if (one[output].type === 'float16')
    throw new InputError(`${model.name}: output ${quote(output)} is float16. Export it as float32.`);
  // A model may declare a free batch and yet reshape to one image, or move the images to another axis.
  const isFree = outputs.every((name) => two?.[name].dims[0] === 2 * one[name].dims[0]);
  const ends = { ...declared, batch: isFree ? null : count };

  const skipped = [...found.skipped];
  const layers = found.layers.flatMap((layer): SizedLayer[] => {
    const { type, dims } = one[layer.input];
    const [first, ...rest] = dims;
    if (first % count !== 0 || (count > 1 && layer.isDepthFirst && rest.length < 2)) {
      skipped.push({ name: layer.name, op: layer.op, reason: 'its first axis does not count the images' });
      return [];
    }
    // Without a zero point, only the tensor itself tells its type.
    const quantization = layer.quantization && {
      ...layer.quantization,
      input: { ...layer.quantization.input, type: type as 'int8' | 'uint8' },
    };
    return [{ ...layer, quantization, inputDims: [first / count, ...rest] }];
  });
  const activations = layers.reduce((sum, { inputDims }) => sum + sizeOf(inputDims), 1);
  const batchSize = ends.batch ?? Math.min(LARGEST_BATCH, Math.ceil(BATCH_ACTIVATIONS / activations));
  const classes = sizeOf(one[output].dims) / count;
  return { model, ends, imageDims, classes, batchSize, layers, skipped };
}
