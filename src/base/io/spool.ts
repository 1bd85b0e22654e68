import { randomUUID } from 'node:crypto';
import { open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileError, InputError } from '../errors.js';

/** Content that can be read in any order. */
export interface Spool {
  readonly size: number;
  /** Gives fewer bytes at the end of the content. */
  read(start: number, length: number): Promise<Buffer>;
}

/** Keeps content in a temporary file for `use`, which may jump about in it. `what` names it in messages. */
export async function withSpool<T>(
  content: AsyncIterable<Uint8Array>,
  what: string,
  use: (spool: Spool) => Promise<T>,
): Promise<T> {
  const path = join(tmpdir(), `faultmeter-${randomUUID()}`);
  const refuse = (error: unknown): never => {
    const worded = fileError(error, 'write', `a temporary copy of the ${what} in ${tmpdir()}`);
    throw worded instanceof InputError
      ? new InputError(`${worded.message} Set TMPDIR to another folder.`)
      : worded;
  };
  const file = await open(path, 'wx+', 0o600).catch(refuse);
  try {
    // Without a name, it goes however the process ends.
    await unlink(path);
    let size = 0;
    for await (const chunk of content) {
      await file.appendFile(chunk).catch(refuse);
      size += chunk.length;
    }
    const read = async (start: number, length: number): Promise<Buffer> => {
      if (start >= size) return Buffer.alloc(0);
      const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, start);
      return buffer.subarray(0, bytesRead);
    };
    return await use({ size, read });
  } finally {
    await file.close();
  }
}
