// A step of the build. Node takes about a millisecond for each module that it loads, and a run needs
// hundreds, so the command is rewritten to load a few large ones. The library stays as tsc wrote it.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { isAbsolute, join, resolve } from 'node:path';
import { build } from 'rolldown';

/** The packages that most runs load. They bring no files of their own, such as WebAssembly or workers. */
const INLINED = /^(@exodus\/bytes|cli-table3|commander|pure-rand|yaml|zod)(\/|$)/;
/** Rolldown's own helpers, which no installed package provides. */
const HELPERS = '@oxc-project/runtime/';
/** It finds the package's files from where it lies. */
const LOCATOR = resolve('dist/base/package.js');
/** Each takes in what its modules import. Left alone, the commands would share them in dozens of small files. */
const GROUPS = [
  { name: 'start', tags: ['$initial'], priority: 1 },
  { name: 'campaign', test: /commands[\\/]run[\\/](run|text)\.js$/ },
];

function isExternal(id, importer) {
  if (id.startsWith('.') || isAbsolute(id)) return resolve(importer ?? '', '..', id) === LOCATOR;
  return !INLINED.test(id) && !id.startsWith(HELPERS) && importer.startsWith(resolve('dist'));
}

function licencesOf(modules) {
  const folders = new Set(
    modules.flatMap((id) => /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(id)?.[0] ?? []),
  );
  return [...folders].sort().map((folder) => {
    const { name, version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const file = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
    return `${name} ${version}\n\n${readFileSync(join(folder, file), 'utf8')}`;
  });
}

const { output } = await build({
  input: { 'app/cli/main': 'dist/app/cli/main.js' },
  platform: 'node',
  external: isExternal,
  // Comments would hold the paths of the machine, and equal sources must give equal builds.
  experimental: { attachDebugInfo: 'none' },
  output: {
    dir: 'dist',
    chunkFileNames: 'bundle/[name].js',
    comments: false,
    codeSplitting: { groups: GROUPS },
    paths: (id) => (id === LOCATOR ? './base/package.js' : id),
  },
});
writeFileSync(
  'dist/bundle/LICENSES.txt',
  licencesOf(output.flatMap(({ moduleIds = [] }) => moduleIds)).join('\n\n'),
);
