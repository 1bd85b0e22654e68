import { InputError } from '../../base/errors.js';
import { describeJpeg } from './jpeg.js';
import { describePng } from './png.js';
import type { Picture } from './source.js';

/** Goes by the content, since data sets have PNG files named .JPEG. */
export function openPicture(bytes: Buffer, name: string): Picture {
  const start = bytes.toString('hex', 0, 8);
  const kind = start === '89504e470d0a1a0a' ? 'PNG' : start.startsWith('ffd8ff') ? 'JPEG' : undefined;
  if (!kind) throw new InputError(`${name} is neither a PNG nor a JPEG image. Convert it or remove it.`);
  const damaged = (why: string): InputError =>
    new InputError(`${name} is a damaged or truncated ${kind} image (${why}). Save it again or remove it.`);
  const picture = kind === 'PNG' ? describePng(bytes) : describeJpeg(bytes, name);
  if (!picture?.width || !picture.height) throw damaged('a part is missing');
  return {
    ...picture,
    decode: () =>
      picture.decode().catch((error: Error) => {
        throw damaged(error.message);
      }),
  };
}
