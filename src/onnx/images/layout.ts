import { InputError } from '../../base/errors.js';
import { shapeText, sizeOf, type InputFormat } from '../model/shape.js';
import type { Source } from './source.js';
import type { Warn } from '../../base/io/messages.js';

type Dims = readonly number[];

/** An image as a model takes it. */
export interface Layout {
  readonly dims: Dims;
  readonly channels: number;
  /** Where the channels are in the source, and where the model wants them. */
  readonly from: Side;
  readonly to: Side;
}

type Side = 'first' | 'last';
type Stored = Pick<Source, 'dims' | 'isPictures'>;

/** The likeliest way to give the model these images, if there is any. `channels` is what --mean and --std imply. */
export function findLayout(stored: Stored, wanted: InputFormat['dims'], channels = 1): Layout | undefined {
  const fitting = layoutsOf(stored, wanted).filter(
    ({ dims }) =>
      dims.length === wanted.length && dims.every((length, axis) => (wanted[axis] ?? length) === length),
  );
  const [best] = fitting;
  // The number of means may tell which axis has the channels, but never moves a pixel.
  const isAlike = (other: Layout): boolean =>
    !stored.isPictures && other.from === other.to && best.from === best.to;
  return fitting.find((other) => channels > 1 && other.channels === channels && isAlike(other)) ?? best;
}

export function layoutFor(source: Source, format: InputFormat, channels: number, warn: Warn): Layout {
  const layout = findLayout(source, format.dims, channels);
  const shapes = `${source.name} holds images of the shape ${shapeText(source.dims)}, but ${format.model} takes ${shapeText(format.dims)}.`;
  if (!layout) throw new InputError(`${shapes} ${wayOut(source, format)}`);
  if (layout.channels > 1 && isFlat(source.dims) !== isFlat(layout.dims))
    warn(`${shapes} The values are taken with their channels ${layout.to}.`);
  return layout;
}

function wayOut(source: Source, { dims }: InputFormat): string {
  if (!source.isPictures && findLayout({ ...source, dims: [source.count, ...source.dims] }, dims))
    return 'The first axis must count the images: save a single one as image[None].';
  return 'Images are not resized: give them the size and the channels that the model was trained on.';
}

function isFlat(dims: Dims): boolean {
  return dims.filter((length) => length > 1).length <= 1;
}

/** The shorter end of a shape is more likely to be the channels. */
function sidesOf(dims: Dims): Side[] {
  return dims[dims.length - 1] < dims[0] ? ['last', 'first'] : ['first', 'last'];
}

function unmoved(dims: Dims, side: Side): Layout {
  return { dims, channels: dims[side === 'first' ? 0 : dims.length - 1], from: side, to: side };
}

function moved(dims: Dims, from: Side): Layout {
  const { channels } = unmoved(dims, from);
  return from === 'first'
    ? { dims: [...dims.slice(1), channels], channels, from, to: 'last' }
    : { dims: [channels, ...dims.slice(0, -1)], channels, from, to: 'first' };
}

function grey(dims: Dims): Layout {
  return { dims, channels: 1, from: 'first', to: 'first' };
}

function asStored(dims: Dims): Layout[] {
  const withChannels = dims.length < 2 ? [] : sidesOf(dims).map((side) => unmoved(dims, side));
  // Two axes are a grey image before they are a signal with several channels.
  return dims.length < 3 ? [grey(dims), ...withChannels] : withChannels;
}

/** All that can be made of an image, the likeliest first. */
function layoutsOf({ dims, isPictures }: Stored, wanted: InputFormat['dims']): Layout[] {
  const plain = isPictures ? [moved(dims, 'last'), unmoved(dims, 'last')] : asStored(dims);
  const turned =
    dims.length < 3
      ? [grey([1, ...dims]), grey([...dims, 1])]
      : sidesOf(dims).map((side) => moved(dims, side));
  const withoutChannelAxis = plain
    .filter(({ channels }) => channels === 1 && dims.length >= 3)
    .map(({ from }) => grey(from === 'first' ? dims.slice(1) : dims.slice(0, -1)));
  const flattened = (shape: Dims): Layout[] => plain.map((layout) => ({ ...layout, dims: shape }));
  const fixed = wanted.map((length) => length ?? 0);
  const isSameSize = sizeOf(fixed) === sizeOf(dims);
  return [
    ...plain,
    ...(isPictures ? [] : turned),
    ...withoutChannelAxis,
    ...flattened([sizeOf(dims)]),
    ...(isSameSize && isFlat(fixed) ? flattened(fixed) : []),
    ...(isSameSize && isFlat(dims) && !isPictures ? asStored(fixed) : []),
  ];
}
