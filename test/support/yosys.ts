// Each synthesis has a new thread, which would compile Yosys anew: two seconds. V8 shares the machine code of equal
// modules between threads for as long as one of them is alive, so the test's process holds one.
import { readFileSync } from 'node:fs';
import { packagePath } from '../../src/base/package.js';

globalThis.keptYosys ??= await WebAssembly.compile(
  readFileSync(packagePath('node_modules/@yowasp/yosys/gen/yosys.core.wasm')),
);
