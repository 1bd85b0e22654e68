import { existsSync, mkdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { gzipSync } from 'node:zlib';
import { fileError, InputError, quote } from '../errors.js';
import { writeWhole } from './files.js';
import { hasContentOf, type Input, isNamedBy } from './inputs.js';

/** The file that the user named with this flag, if any. Make it before the work, which may be long. */
export function outputFile(path?: string, flag = '--out'): OutputFile | undefined {
  return path === undefined ? undefined : new OutputFile(path, flag);
}

class OutputFile {
  constructor(
    readonly path: string,
    private readonly flag: string,
  ) {
    if (path === '') throw new InputError(`${flag} needs the name of a file.`);
    if (/[/\\]$/.test(path) || (existsSync(path) && !statSync(path).isFile()))
      throw new InputError(`${flag} ${quote(path)} is not a file. Choose another name.`);
  }

  /** Refuses to replace one of the command's own inputs, under whatever name. */
  spare(inputs: readonly Input[]): void {
    if (isNamedBy(this.path, inputs) || hasContentOf(this.path, inputs))
      throw new InputError(
        `${this.flag} ${quote(this.path)} is an input of this command. Choose another name.`,
      );
  }

  write(content: string | Uint8Array): void {
    try {
      mkdirSync(dirname(this.path), { recursive: true });
    } catch (error) {
      throw fileError(error, 'write', this.path);
    }
    writeWhole(this.path, /\.gz$/i.test(this.path) ? gzipSync(content) : content);
  }
}
