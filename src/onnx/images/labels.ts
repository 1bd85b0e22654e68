import { InputError } from '../../base/errors.js';
import { withCommas } from '../../base/number-text.js';
import { shapeText, sizeOf } from '../model/shape.js';
import { numbersOf, rowsOf, type ArrayFile } from './array-file.js';
import type { Images, LabelledImages } from './images.js';
import type { Source } from './source.js';
import type { Warn } from '../../base/io/messages.js';

const VALUES_PER_BLOCK = 2 ** 16;

/** The labels of the first `count` images. */
export async function readLabels(array: ArrayFile, count: number): Promise<Int32Array> {
  const width = sizeOf(array.shape.slice(1));
  const labels = new Int32Array(count);
  let image = 0;
  for await (const block of rowsOf(array, count, Math.ceil(VALUES_PER_BLOCK / width))) {
    const values = numbersOf(block, array.dtype);
    for (let at = 0; at < values.length; at += width, image++) {
      const label = width === 1 ? values[at] : hotOne(values.subarray(at, at + width));
      labels[image] = label;
      if (label >= 0 && labels[image] === label) continue;
      const problem =
        width === 1
          ? `is ${label}. Classes are whole numbers from 0.`
          : `is not one-hot: of its ${withCommas(width)} values, one must be 1 and the others 0. If they are scores, save array.argmax(1).`;
      throw new InputError(`${array.name}: the label of image ${image} (counted from 0) ${problem}`);
    }
  }
  return labels;
}

function hotOne(row: Float64Array): number {
  const hot = row.indexOf(1);
  return row.every((value, at) => at === hot || value === 0) ? hot : -1;
}

/** Numbers that differ mostly mean the labels of another set, so only `limit` lets them pass. */
export function checkLabels(
  { name, shape }: ArrayFile,
  source: Source,
  limit: number | undefined,
  warn: Warn,
): void {
  if (shape.length === 0 || sizeOf(shape.slice(2)) !== 1 || shape[1] === 0) {
    throw new InputError(
      `${name} has the shape ${shapeText(shape)}, but labels have (N), (N, 1) or, one-hot, (N, classes). Give --labels the labels and --inputs the images.`,
    );
  }
  const [rows] = shape;
  if (rows === source.count) return;
  const common = Math.min(rows, source.count);
  const counts = `${name} has ${withCommas(rows)} label${rows === 1 ? '' : 's'} for the ${withCommas(source.count)} image${source.count === 1 ? '' : 's'} in ${source.name}`;
  if (limit !== undefined && limit <= common) return warn(`${counts}. Check that they belong together.`);
  const wayOut =
    rows === 1 && shape[1] === source.count
      ? 'Save array.ravel().'
      : `Give the labels of these images${common > 0 ? `, or --limit ${common} if the first ones belong together` : ''}.`;
  throw new InputError(`${counts}, which is too ${rows < source.count ? 'few' : 'many'}. ${wayOut}`);
}

export function labelled({ labels, ...images }: Images): LabelledImages {
  if (labels) return { ...images, labels };
  throw new InputError(
    'Accuracy needs labels. Give --labels, or a folder of images with a subfolder for each class.',
  );
}
