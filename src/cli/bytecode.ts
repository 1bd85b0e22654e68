// Node 20 compiles each function when it is first called, which takes a tenth of a run. It can load bytecode instead,
// but only for scripts, so `precompile.js` turns the two large modules of the bundle into those.
import { existsSync, readFileSync } from 'node:fs';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import { packagePath } from '../package.js';

export const scriptPath = (name: string): string => packagePath(`dist/bundle/${name}.script.js`);

/** Bytecode suits only the Node that made it. Any other finds none, and compiles as usual. */
export const bytecodePath = (name: string): string =>
  packagePath(`dist/bytecode/${name}-${process.version}-${process.platform}-${process.arch}.bin`);

/** It ends the file. V8 itself would run damaged bytecode, or that of any source of the same length. */
export function checksumOf(source: Uint8Array, bytecode: Uint8Array): Uint8Array {
  return new Uint8Array(Uint32Array.of(crc32(bytecode, crc32(source))).buffer);
}

/** The value of the script. */
export function runScript(name: string): unknown {
  const filename = scriptPath(name);
  const source = readFileSync(filename);
  return new Script(source.toString(), {
    filename,
    cachedData: bytecodeFor(name, source),
  }).runInThisContext();
}

function bytecodeFor(name: string, source: Uint8Array): Uint8Array | undefined {
  if (!existsSync(bytecodePath(name))) return undefined;
  const file = readFileSync(bytecodePath(name));
  const bytecode = file.subarray(0, -4);
  return file.subarray(-4).equals(checksumOf(source, bytecode)) ? bytecode : undefined;
}
