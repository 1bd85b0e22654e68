import { inflateSync } from 'node:zlib';
import type { Picture } from './source.js';

const SIGNATURE_BYTES = 8;
const PALETTE = 3;
/** Of a pixel, for each colour type. */
const SAMPLES: Readonly<Record<number, number>> = { 0: 1, 2: 3, [PALETTE]: 1, 4: 2, 6: 4 };

interface Chunk {
  readonly type: string;
  readonly data: Buffer;
  /** With its length, type and checksum. */
  readonly whole: Buffer;
}

export function describePng(bytes: Buffer): Picture | undefined {
  const chunks = chunksOf(bytes);
  if (chunks.at(-1)?.type !== 'IEND' || chunks[0].type !== 'IHDR' || chunks[0].data.length < 13)
    return undefined;
  const dataOf = (wanted: string): Buffer =>
    Buffer.concat(chunks.filter(({ type }) => type === wanted).map(({ data }) => data));
  const header = chunks[0].data;
  const [width, height, bits, colourType] = [
    header.readUInt32BE(0),
    header.readUInt32BE(4),
    header[8],
    header[9],
  ];
  const isGrey =
    colourType === PALETTE
      ? dataOf('PLTE').every((value, at, palette) => value === palette[at - (at % 3)])
      : SAMPLES[colourType] < 3;

  const decode = async (): Promise<Uint8Array> => {
    // pngjs would make up missing rows from whatever is in memory.
    const rowBytes = 1 + Math.ceil((width * SAMPLES[colourType] * bits) / 8);
    if (inflateSync(dataOf('IDAT')).length < height * rowBytes) throw new Error('rows are missing');
    // It would also turn a transparent colour into black, and refuse any bytes after the end.
    const kept = chunks.filter(({ type }) => type !== 'tRNS').map(({ whole }) => whole);
    const { PNG } = await import('pngjs');
    return PNG.sync.read(Buffer.concat([bytes.subarray(0, SIGNATURE_BYTES), ...kept])).data;
  };
  return { width, height, isGrey, bits, decode };
}

function chunksOf(bytes: Buffer): Chunk[] {
  const chunks: Chunk[] = [];
  for (let at = SIGNATURE_BYTES; at + 12 <= bytes.length && chunks.at(-1)?.type !== 'IEND';) {
    const whole = bytes.subarray(at, at + 12 + bytes.readUInt32BE(at));
    at += whole.length;
    chunks.push({ type: whole.toString('latin1', 4, 8), data: whole.subarray(8, -4), whole });
  }
  return chunks;
}
