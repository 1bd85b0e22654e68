// The last step of the build; src/cli/bytecode.ts gives the reason. The body of a bundled module becomes a script
// with one function, from its imports to its exports. What stays behind calls it, so other modules see no change,
// provided that no exported variable is assigned later.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { bytecodePath, checksumOf, scriptPath } from './dist/cli/bytecode.js';

// Rolldown writes each of these on one line.
const IMPORT = /^import (?:\{(.*)\}|\* as (\w+)) from .*\n/gm;
const EXPORT = /^export \{(.*)\};$/m;

function split(module) {
  const imports = [...module.matchAll(IMPORT)];
  const [exportLine, exportList] = EXPORT.exec(module);
  const imported = imports.flatMap(([, list, whole]) => whole ?? list.match(/[\w$]+(?=,| $)/g)).join();
  const exported = [...new Set(exportList.split(',').map((item) => item.trim().split(' ')[0]))].join();
  const body = module
    .replace(IMPORT, '')
    .replace(EXPORT, '')
    .replaceAll('import(', 'importModule(')
    .replaceAll('import.meta', 'importMeta');
  return {
    script: `(function (importModule, importMeta, ${imported}) {'use strict';${body}\nreturn [${exported}];\n})`,
    shell: (name) =>
      `${imports.map(([line]) => line).join('')}import { runScript } from '../cli/bytecode.js';\n` +
      `const [${exported}] = runScript('${name}')((id) => import(id), import.meta, ${imported});\n${exportLine}\n`,
  };
}

function bytecodeOf(source, filename) {
  // Functions are compiled at once. V8 accepts bytecode only under the flags that it was saved with.
  setFlagsFromString('--no-lazy');
  const script = new Script(source, { filename });
  setFlagsFromString('--lazy');
  const bytecode = script.createCachedData();
  return Buffer.concat([bytecode, checksumOf(Buffer.from(source), bytecode)]);
}

for (const name of ['start', 'campaign']) {
  const path = `dist/bundle/${name}.js`;
  const { script, shell } = split(readFileSync(path, 'utf8'));
  writeFileSync(scriptPath(name), script);
  writeFileSync(path, shell(name));
  mkdirSync(dirname(bytecodePath(name)), { recursive: true });
  writeFileSync(bytecodePath(name), bytecodeOf(script, `${name}.script.js`));
}
