import { InputError } from '../../base/errors.js';
import type { ImageOptions, Images } from './images.js';
import type { Layout } from './layout.js';
import type { Source } from './source.js';
import type { InputFormat } from '../model/shape.js';
import type { Warn } from '../../base/io/messages.js';

export type Preprocessing = Images['preprocessing'];

const { fround } = Math;

export function checkPreprocessing({ scale = 1, mean = [0], std = [1] }: ImageOptions): void {
  for (const [flag, values] of Object.entries({ scale: [scale], mean, std })) {
    for (const value of values) {
      if (!Number.isFinite(fround(value)))
        throw new InputError(`--${flag} takes numbers that fit a float32, not ${value}.`);
      if (flag !== 'mean' && fround(value) <= 0)
        throw new InputError(
          `--${flag} must be above 0, not ${value}: pixels are divided by it. Give 1 to leave them as they are.`,
        );
    }
  }
}

/** Fills in the defaults. */
export function preprocessingFor(
  options: ImageOptions,
  source: Source,
  { channels }: Layout,
  format: InputFormat,
  warn: Warn,
): Preprocessing {
  const takesFloats = format.type === 'float32';
  const { scale = takesFloats && source.kind === 'bytes' ? 255 : 1, mean = [0], std = [1] } = options;
  for (const [flag, { length }] of Object.entries({ mean, std })) {
    if (length === 1 || length === channels) continue;
    const wanted =
      channels === 1 ? '1 channel. Give one value' : `${channels} channels. Give 1 or ${channels} values`;
    throw new InputError(
      `--${flag} has ${length} values, but the images in ${source.name} have ${wanted}, with a point for decimals.`,
    );
  }
  if (takesFloats && source.kind === 'integers' && options.scale === undefined)
    warn(
      `${source.name} holds integers wider than a byte, which are not scaled. For pixels from 0 to 255, give --scale 255.`,
    );
  if (scale === 255 && mean.some((value) => value > 1))
    warn(
      `--mean ${mean.join()} is subtracted after pixels are divided by 255. If it is meant for pixels from 0 to 255, give --scale 1.`,
    );
  if (!takesFloats && source.kind === 'bytes' && scale * Math.max(...std) >= 16)
    warn(
      `${format.model} takes ${format.type}, and --scale and --std leave few whole numbers to round to. Such a model usually takes pixels as they are.`,
    );
  return { scale, mean, std };
}
