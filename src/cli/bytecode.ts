// Node 20 compiles each function when it is first called, which takes a tenth of a run. It can load bytecode instead,
// but only for scripts, so `precompile.js` turns the two large modules of the bundle into those.
import { existsSync, readFileSync } from 'node:fs';
import { Script } from 'node:vm';
import { packagePath } from '../package.js';

export const scriptPath = (name: string): string => packagePath(`dist/bundle/${name}.script.js`);

/** Bytecode suits only the Node that made it. Any other finds none, and compiles as usual. */
export const bytecodePath = (name: string): string =>
  packagePath(`dist/bytecode/${name}-${process.version}-${process.platform}-${process.arch}.bin`);

/** The value of the script. */
export function runScript(name: string): unknown {
  const filename = scriptPath(name);
  const cachedData = existsSync(bytecodePath(name)) ? readFileSync(bytecodePath(name)) : undefined;
  return new Script(readFileSync(filename, 'utf8'), { filename, cachedData }).runInThisContext();
}
