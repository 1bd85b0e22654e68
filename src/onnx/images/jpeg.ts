import { InputError } from '../../base/errors.js';
import type { Picture } from './source.js';

const ADOBE = 0xee;
const LAST_READABLE_FRAME = 0xc2;
const END_OF_IMAGE = Buffer.of(0xff, 0xd9);

export function describeJpeg(bytes: Buffer, name: string): Picture | undefined {
  let isStoredAsRgb = false;
  for (let at = 2; at + 10 <= bytes.length;) {
    const marker = bytes[at + 1];
    if (bytes[at] !== 0xff || marker === 0xff || marker === 0) {
      at++;
      continue;
    }
    const end = at + 2 + bytes.readUInt16BE(at + 2);
    const data = bytes.subarray(at + 4, end);
    at = end;
    if (marker === ADOBE && data.toString('latin1', 0, 5) === 'Adobe') isStoredAsRgb = data[11] === 0;
    if (!isFrame(marker)) continue;
    if (data.length < 6 || !bytes.includes(END_OF_IMAGE, at)) return undefined;
    const [bits, height, width, components] = [data[0], data.readUInt16BE(1), data.readUInt16BE(3), data[5]];
    if (marker > LAST_READABLE_FRAME || bits !== 8)
      throw new InputError(
        `${name} is an arithmetic-coded, lossless or 12-bit JPEG image, which is not read. Convert it to PNG.`,
      );
    // Unless told, jpeg-js takes any three components for YCbCr.
    const colorTransform = components === 3 ? !isStoredAsRgb : undefined;
    const decode = async (): Promise<Uint8Array> =>
      (await import('jpeg-js')).decode(bytes, {
        useTArray: true,
        tolerantDecoding: false,
        colorTransform,
      }).data;
    return { width, height, isGrey: components === 1, bits, decode };
  }
  return undefined;
}

/** Three markers in the range of the frame headers start tables or are reserved. */
function isFrame(marker: number): boolean {
  return marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker);
}
