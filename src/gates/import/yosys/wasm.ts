// Yosys as WebAssembly, which sees only the files that it is given. A second, newer build has the slang front end.
// The packages offer no way to their code or its imports, so `WebAssembly` is made to hand them over.
import type * as Yowasp from 'yosys-slang';
import { withOlderExceptions } from './exceptions.js';

type Package = Pick<typeof Yowasp, 'runYosys' | 'Exit'>;
type Listener = (bytes: Uint8Array) => void;
type SystemCall = (...numbers: number[]) => number;

/**
 * The instructions with which each build sets the step that `malloc` grows the memory by: from 64 KiB, to 4 MiB.
 * Once the memory is large, each step costs Node a garbage collection.
 */
const GROWTH_STEPS = [
  ['42808084808080c0003702ccaac08600', '4280808480808080203702ccaac08600'],
  ['4180808480003602cce4958700', '4180808082003602cce4958700'],
].map((pair) => pair.map((code) => Buffer.from(code, 'hex')));

const STDOUT = 1;
const [SUCCESS, BAD_DESCRIPTOR] = [0, 8];

const loaded = new Map<boolean, Promise<Package>>();

export function loadYosys(needsSlang: boolean): Promise<Package> {
  // One after the other, since each puts back what it replaced.
  const yosys = loaded.get(needsSlang) ?? Promise.allSettled(loaded.values()).then(() => load(needsSlang));
  loaded.set(needsSlang, yosys);
  return yosys;
}

async function load(needsSlang: boolean): Promise<Package> {
  const yosys = (await (needsSlang ? import('yosys-slang') : import('@yowasp/yosys'))) as Package;
  const { compileStreaming } = WebAssembly;
  WebAssembly.compileStreaming = async (response) => {
    const wasm = Buffer.from(await (await response).arrayBuffer());
    for (const [small, large] of GROWTH_STEPS)
      for (let at = wasm.indexOf(small); at >= 0; at = wasm.indexOf(small, at)) wasm.set(large, at);
    return WebAssembly.compile(wasm).catch(() => WebAssembly.compile(withOlderExceptions(wasm)));
  };
  try {
    await yosys.runYosys(undefined, {}, { fetchProgress: () => undefined });
  } finally {
    WebAssembly.compileStreaming = compileStreaming;
  }
  return yosys;
}

/**
 * Takes what a Yosys that `run` starts prints straight from its memory; the bytes last only for the call.
 * The packages would take it line by line, and the newer one spends 45 µs and keeps 2 KB on each.
 */
export function withStdout<Result>(stdout: Listener, run: () => Result): Result {
  const { Instance } = WebAssembly;
  WebAssembly.Instance = class extends Instance {
    constructor(module: WebAssembly.Module, imports?: WebAssembly.Imports) {
      const system = imports?.wasi_snapshot_preview1 as Record<string, SystemCall> | undefined;
      const memory = (): ArrayBuffer => (this.exports.memory as WebAssembly.Memory).buffer;
      super(module, system ? { wasi_snapshot_preview1: redirected(system, memory, stdout) } : imports);
    }
  };
  try {
    return run();
  } finally {
    WebAssembly.Instance = Instance;
  }
}

function redirected(
  system: Record<string, SystemCall>,
  memory: () => ArrayBuffer,
  stdout: Listener,
): Record<string, SystemCall> {
  return {
    ...system,
    // What is not known for a terminal is written in blocks.
    fd_fdstat_get: (file, result) => (file === STDOUT ? BAD_DESCRIPTOR : system.fd_fdstat_get(file, result)),
    fd_write(file, parts, count, result) {
      if (file !== STDOUT) return system.fd_write(file, parts, count, result);
      const view = new DataView(memory());
      let written = 0;
      for (let part = 0; part < count; part++) {
        // Addresses past 2 GiB arrive as negative numbers.
        const [start, length] = [0, 4].map((field) => view.getUint32((parts >>> 0) + 8 * part + field, true));
        stdout(new Uint8Array(view.buffer, start, length));
        written += length;
      }
      view.setUint32(result >>> 0, written, true);
      return SUCCESS;
    },
  };
}
