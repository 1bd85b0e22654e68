// Tells a command's inputs from other files, so that it never writes over one.
import { type BigIntStats, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type HashedFile, MAX_FILE_BYTES, readBytes, sha256 } from './files.js';

/** A design's files are known by their hashes, and by names that may not lead to them. */
export interface Input {
  readonly file: string;
  readonly sha256?: string | null;
}

/** A circuit's files are named from its own folder. */
export function besideCircuit(circuit: string, files: readonly HashedFile[]): Input[] {
  return files.map(({ file, sha256 }) => ({ file: join(dirname(circuit), file), sha256 }));
}

/** Whether one of the inputs' names leads to this very file, through whatever links. */
export function isNamedBy(path: string, inputs: readonly Input[]): boolean {
  const own = statsOf(path);
  return inputs.some(({ file }) => {
    const other = own && statsOf(file === '-' ? '/dev/stdin' : file);
    return other !== undefined && other.dev === own?.dev && other.ino === own.ino;
  });
}

export function hasContentOf(path: string, inputs: readonly Input[]): boolean {
  const hash = inputs.some(({ sha256 }) => sha256) && hashOf(path);
  return Boolean(hash) && inputs.some(({ sha256 }) => sha256 === hash);
}

/** Goes by content too, unless the input turns out to be a copy of this file. */
export function isInput(path: string, inputs: readonly Input[]): boolean {
  if (isNamedBy(path, inputs)) return true;
  return hasContentOf(path, inputs) && !inputs.some(({ file }) => hashOf(file) === hashOf(path));
}

function hashOf(path: string): string | undefined {
  const stats = statsOf(path);
  return stats && stats.size <= MAX_FILE_BYTES ? sha256(readBytes(path)) : undefined;
}

/** Undefined unless the path leads to a plain file. */
function statsOf(path: string): BigIntStats | undefined {
  try {
    const stats = statSync(path, { bigint: true });
    return stats.isFile() ? stats : undefined;
  } catch {
    return undefined;
  }
}
