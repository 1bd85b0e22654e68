// What the hosts of the two `assembly` folders share.
import { readFileSync } from 'node:fs';
import { packagePath } from './package.js';

export const PAGE = 65536;

const compiled: Partial<Record<string, WebAssembly.Module>> = {};

/** The exports of a new instance, with a memory of its own. */
export function exportsOf<Exports>(name: 'kernel' | 'table', imports: WebAssembly.Imports): Exports {
  const module = (compiled[name] ??= new WebAssembly.Module(readFileSync(packagePath(`dist/${name}.wasm`))));
  return new WebAssembly.Instance(module, imports).exports as Exports;
}

export function growTo(memory: WebAssembly.Memory, bytes: number): void {
  const missing = bytes - memory.buffer.byteLength;
  if (missing > 0) memory.grow(Math.ceil(missing / PAGE));
}
