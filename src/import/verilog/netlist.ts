import { InputError, quote } from '../../errors.js';
import type { ImportContext, ImportedNetlist } from '../imported.js';
import { chooseTop } from '../top.js';
import { flatten } from './flatten.js';
import type { Source } from './sources.js';
import { type Module, parseModules } from './structure.js';

/** Throws `NotANetlist` if the design needs synthesis. */
export async function readNetlist(
  { sources }: { readonly sources: readonly Source[] },
  { file, top, library }: ImportContext,
): Promise<ImportedNetlist> {
  const modules = new Map<string, Module>();
  for (const module of sources.flatMap((source) => parseModules(source.text, source.file))) {
    const other = modules.get(module.name);
    if (other)
      throw new InputError(
        `${module.file}: module ${quote(module.name)} is already defined in ${other.file}. Remove one.`,
      );
    if (!library?.has(module.name)) modules.set(module.name, module);
  }
  const uses = new Map(
    [...modules].map(([name, { instances }]) => [name, new Set(instances.map(({ type }) => type))]),
  );
  const name = chooseTop(file, { modules: uses }, top);
  return flatten(modules.get(name) as Module, modules, file, library);
}
