// Reads a file of any size, or a pipe, in chunks.
import type { Hash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { fileError, InputError, printable } from '../errors.js';
import { sizeText } from '../number-text.js';
import { pause } from '../steps.js';

export type Chunks = AsyncIterable<Buffer>;

const CHUNK_BYTES = 2 ** 18;
const HEAD_BYTES = 8;

export interface ByteSource {
  /** A file, a pipe, or `-` for standard input. */
  readonly path: string;
  /** What messages call it. */
  readonly name: string;
  /** Is fed the bytes as they are stored. */
  readonly hash?: Hash;
  readonly signal?: AbortSignal;
}

export const isGzip = (head: Uint8Array): boolean => head[0] === 0x1f && head[1] === 0x8b;

/** A file's content, unpacked if it is gzipped, whatever its name. */
export async function* contentOf(source: ByteSource, mostUnpacked = Infinity): Chunks {
  const [head, stored] = await peek(storedBytes(source));
  for await (const chunk of isGzip(head) ? gunzipped(stored, printable(source.name), mostUnpacked) : stored) {
    // Chunks that are already buffered arrive without a turn of the event loop.
    await pause(source.signal);
    yield chunk;
  }
}

/** The first few bytes, and all the chunks again from their start. */
export async function peek(chunks: Chunks, length = HEAD_BYTES): Promise<[head: Buffer, all: Chunks]> {
  const iterator = chunks[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  while (head.length < length) {
    const next = await iterator.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* all(): Chunks {
    try {
      yield head;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return [head.subarray(0, length), all()];
}

/** All but the first `length` bytes. */
export async function* after(length: number, chunks: Chunks): Chunks {
  let at = 0;
  for await (const chunk of chunks) {
    yield chunk.subarray(Math.max(0, length - at));
    at += chunk.length;
  }
}

async function* storedBytes({ path, name, hash, signal }: ByteSource): Chunks {
  if (path === '-' && (process.stdin.destroyed || process.stdin.readableEnded)) {
    throw new InputError('Standard input has already been read. Give "-" only once.');
  }
  const stream = path === '-' ? process.stdin : createReadStream(path, { highWaterMark: CHUNK_BYTES });
  const stop = (): unknown => stream.destroy();
  signal?.addEventListener('abort', stop);
  try {
    for await (const chunk of stream as Chunks) {
      hash?.update(chunk);
      yield chunk;
    }
  } catch (error) {
    const worded = fileError(error, 'read', printable(name));
    const { syscall, code } = worded as NodeJS.ErrnoException;
    throw syscall ? new InputError(`Cannot read ${printable(name)}: the system reports ${code}.`) : worded;
  } finally {
    signal?.removeEventListener('abort', stop);
  }
}

async function* gunzipped(stored: Chunks, name: string, mostUnpacked: number): Chunks {
  const damaged = (why: string): InputError =>
    new InputError(`${name} is a damaged or truncated gzip file (${why}). Copy or compress it again.`);
  let [packed, unpacked] = [0, 0];
  async function* counted(): Chunks {
    for await (const chunk of stored) {
      packed += chunk.length;
      yield chunk;
    }
  }
  // Failures reach the loop below through the stream itself.
  const gunzip = pipeline(counted, createGunzip({ chunkSize: CHUNK_BYTES }), () => undefined);
  try {
    for await (const chunk of gunzip as Chunks) {
      unpacked += chunk.length;
      if (unpacked > mostUnpacked) {
        throw new InputError(
          `${name} unpacks to more than ${sizeText(mostUnpacked)}. If that is intended, unpack it into a pipe and use --trace -.`,
        );
      }
      yield chunk;
    }
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code?.startsWith('Z_') ? damaged(message) : error;
  }
  // zlib stops without complaint at a zero byte between members, and would drop all that follows.
  if (gunzip.bytesWritten < packed) throw damaged('more bytes follow its end');
}
