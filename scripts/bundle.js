// A step of the build. Node takes about a millisecond for each module that it loads, and a run needs
// hundreds, so the command and its threads are rewritten to load a few large ones. The library stays as tsc wrote it.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { isAbsolute, join, resolve } from 'node:path';
import { build } from 'rolldown';

/** The packages that most runs load. They bring no files of their own, such as WebAssembly or workers. */
const INLINED = /^(@exodus\/bytes|cli-table3|commander|pure-rand|yaml|zod)(\/|$)/;
/** Rolldown's own helpers, which no installed package provides. */
const HELPERS = '@oxc-project/runtime/';
/** It finds the package's files from where it lies. */
const LOCATOR = resolve('dist/base/package.js');
/**
 * A program loads its entry and what that imports as one file, `start`. Each further group takes in what its modules
 * import: left alone, they would share that in dozens of small files.
 */
const PROGRAMS = {
  command: { entry: 'app/cli/main', groups: [{ name: 'run', test: /commands[\\/]run[\\/](run|text)\.js$/ }] },
  thread: { entry: 'app/worker/thread', groups: [] },
};

const isOurs = (id) => id.startsWith(resolve('dist'));

function isExternal(id, importer) {
  if (id.startsWith('.') || isAbsolute(id)) return resolve(importer ?? '', '..', id) === LOCATOR;
  return !INLINED.test(id) && !id.startsWith(HELPERS) && isOurs(importer);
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

/** Replaces the entry with one that loads the bundle. Returns the modules that went into that. */
async function bundle(name, { entry, groups }) {
  const { output } = await build({
    input: { [entry]: `dist/${entry}.js` },
    platform: 'node',
    external: isExternal,
    // Nothing is imported for its effects, so a folder's index.js brings in only what is used of it.
    treeshake: { moduleSideEffects: (id, external) => (external || isOurs(id) ? false : undefined) },
    // Comments would hold the paths of the machine, and equal sources must give equal builds.
    experimental: { attachDebugInfo: 'none' },
    output: {
      dir: 'dist',
      chunkFileNames: `bundle/${name}-[name].js`,
      comments: false,
      codeSplitting: { groups: [{ name: 'start', tags: ['$initial'], priority: 1 }, ...groups] },
      paths: (id) => (id === LOCATOR ? './base/package.js' : id),
    },
  });
  return output.flatMap(({ moduleIds = [] }) => moduleIds);
}

const modules = [];
for (const [name, program] of Object.entries(PROGRAMS)) modules.push(...(await bundle(name, program)));
writeFileSync('dist/bundle/LICENSES.txt', licencesOf(modules).join('\n\n'));
