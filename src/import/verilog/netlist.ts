import { InputError, quote } from '../../errors.js';
import { buildNetlist } from '../../netlist/build.js';
import type { ImportContext, ImportedNetlist } from '../imported.js';
import { emptyTop, triStateCell } from '../problems.js';
import { chooseTop } from '../top.js';
import { flatten, isEmpty } from './flatten.js';
import { measure } from './hierarchy.js';
import { lowered } from './lower.js';
import { partOfModel } from './models.js';
import { type Design, isStandard, type Part } from './parts.js';
import type { SourceText } from './preprocess.js';
import { type Module, NotANetlist, parseDefinitions } from './structure.js';
import { definesFile, type VerilogValues } from './values.js';

type Modules = ReadonlyMap<string, Module>;

/** Throws `NotANetlist` if the design needs synthesis. */
export async function readNetlist(
  verilog: { readonly sources: readonly SourceText[] } & Pick<VerilogValues, 'defines'>,
  context: ImportContext,
): Promise<ImportedNetlist> {
  const { file, library, warn } = context;
  const defines = { file, alias: '', isIncluded: false, text: definesFile(verilog.defines, file) };
  const sources = [defines, ...verilog.sources];
  const { modules: all, udps } = parseDefinitions(sources);
  const modules = byName(all.filter(({ name }) => !library?.has(name)));
  // The vendor's own models of these are for a simulator only.
  for (const { name, isCell, mentions } of library ? [] : all)
    if (isCell && mentions && isStandard(name)) modules.delete(name);

  const top = topOf(modules, context);
  const blocks = reachable([top], modules, ({ isCell }) => !isCell);
  if (blocks.some(({ mentions }) => mentions)) throw new NotANetlist();
  if (isEmpty(top)) throw emptyTop(file);

  const cells = reachable([top], modules).filter((module) => module.isCell && module !== top);
  const behavioural = cells.filter((cell) => reachable([cell], modules).some(({ mentions }) => mentions));
  // Beside a library, a model with logic has yet to be mapped.
  if (library && behavioural.length > 0) throw new NotANetlist();
  if (behavioural.length > 0) {
    for (const module of await lowered(reachable(behavioural, modules), sources, udps, context)) {
      const written = modules.get(module.name);
      if (!written || !behavioural.includes(written)) continue;
      if (module.instances.some(({ type }) => type === '$_TBUF_'))
        throw triStateCell(written.file, module.name);
      const instances = module.instances.map((instance) => ({ ...instance, source: written.file }));
      modules.set(module.name, { ...module, file: written.file, isCell: true, instances });
    }
  }

  const design: Design = {
    file,
    modules,
    udps,
    library,
    headers: new Map(all.map(({ name, header }) => [name, header])),
  };
  const models = new Map<string, Part>();
  for (const [module, { mayBeOneCell }] of measure(top, modules, file)) {
    if (module === top || isEmpty(module)) continue;
    const part = mayBeOneCell ? partOfModel(module, design) : undefined;
    if (part && library && part.type.outputs.length > 0) throw new NotANetlist();
    if (part) models.set(module.name, part);
    else if (udps.size === 0 && behavioural.some(({ name }) => name === module.name)) throw new NotANetlist();
  }
  const { draft, findNet } = flatten(top, { ...design, models });
  return { netlist: buildNetlist({ ...draft, warn }), findNet };
}

function byName(all: readonly Module[]): Map<string, Module> {
  const modules = new Map<string, Module>();
  for (const module of all) {
    const other = modules.get(module.name);
    if (other && all.some(({ mentions, isCell }) => mentions && !isCell)) throw new NotANetlist();
    if (other)
      throw new InputError(
        `${module.file}: module ${quote(module.name)} is already defined in ${other.file}. Remove one.`,
      );
    modules.set(module.name, module);
  }
  return modules;
}

const usesOf = ({ mentions, instances }: Module): Set<string> =>
  mentions ?? new Set(instances.map(({ type }) => type));

/** The roots, and all that is below them through modules that `enters` accepts. */
function reachable(
  roots: readonly Module[],
  modules: Modules,
  enters: (module: Module) => boolean = () => true,
): Module[] {
  const found = new Set(roots);
  for (const module of found) {
    for (const name of usesOf(module)) {
      const inner = modules.get(name);
      if (inner && enters(inner)) found.add(inner);
    }
  }
  return [...found];
}

/** Not a cell's model, nor what has no ports, as a test bench or Vivado's `glbl`, unless there is nothing else. */
function topOf(modules: Modules, { file, top }: ImportContext): Module {
  const all = [...modules.values()];
  const inModels = new Set(
    reachable(
      all.filter(({ isCell }) => isCell),
      modules,
    ),
  );
  const isBare = ({ instances, ports, mentions }: Module): boolean =>
    !mentions &&
    instances.every(({ isGate }) => isGate) &&
    ['input', 'output'].some((wanted) => ![...ports.values()].some(({ direction }) => direction === wanted));
  const designs = all.filter(
    (module) => !inModels.has(module) && module.header?.length !== 0 && !isBare(module),
  );
  const candidates = top === undefined && designs.length > 0 ? designs : all;
  const graph = { modules: new Map(all.map((module) => [module.name, usesOf(module)])) };
  try {
    return modules.get(
      chooseTop(
        file,
        graph,
        top,
        candidates.map(({ name }) => name),
      ),
    ) as Module;
  } catch (error) {
    throw designs.some(({ mentions }) => mentions) ? new NotANetlist() : error;
  }
}
