import { exportsOf } from '../../base/wasm.js';

/** A new instance of `./assembly`, with a memory of its own. Its table has this many free slots after slot 0. */
export function instantiate<Exports>(slots = 0): { exports: Exports; table: WebAssembly.Table } {
  const table = new WebAssembly.Table({ element: 'anyfunc', initial: 1 + slots });
  return { exports: exportsOf('kernel', { env: { table } }), table };
}
