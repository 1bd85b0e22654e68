import { readFileSync } from 'node:fs';
import { packagePath } from '../../base/package.js';

let compiled: WebAssembly.Module | undefined;

/** A new instance of `./assembly`, with a memory of its own. Its table has this many free slots after slot 0. */
export function instantiate<Exports>(slots = 0): { exports: Exports; table: WebAssembly.Table } {
  compiled ??= new WebAssembly.Module(readFileSync(packagePath('dist/kernel.wasm')));
  const table = new WebAssembly.Table({ element: 'anyfunc', initial: 1 + slots });
  return { exports: new WebAssembly.Instance(compiled, { env: { table } }).exports as Exports, table };
}
