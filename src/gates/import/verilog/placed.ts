// Cells that stand among RTL follow the rules of those in a netlist.
import { InputError } from '../../../base/errors.js';
import { supplyLevel, mostIdleSignals } from '../../netlist/physical.js';
import type { ImportContext } from '../imported.js';
import { Boxes } from '../yosys/boxes.js';
import { gtechCell } from './gtech.js';
import { lowered } from './lower.js';
import { partOfModel } from './models.js';
import { closerOf, isInstanceAt, type Outline } from './modules.js';
import type { Part } from './parts.js';
import type { SourceText } from './preprocess.js';
import { type Module, NotANetlist, type Parsed, parseDefinitions } from './structure.js';
import { isIdentifier, unescaped } from './tokens.js';

export async function boxesFor(
  sources: readonly SourceText[],
  outline: Outline,
  context: ImportContext,
): Promise<Boxes> {
  const { library } = context;
  const boxes = new Boxes(library);
  const hasModels = sources.some(({ text }) => library ?? /`celldefine|endprimitive/.test(text));
  const definitions = hasModels ? definitionsIn(sources) : { modules: [], udps: new Map() };
  const defined = new Set(outline.definitions.map(({ name }) => name));
  const placed = pinsByType(outline);
  for (const module of definitions.modules) {
    if (library?.has(module.name)) boxes.orders.set(module.name, module.header);
    if (library || !module.isCell || !placed.has(module.name) || module.name === context.top) continue;
    const part = await modelOf(module, definitions, sources, outline, context);
    if (part) boxes.add(module.name, part);
  }
  for (const [type, pins] of placed) {
    const [supplies, signals] = [true, false].map((wanted) =>
      [...pins].filter((pin) => (supplyLevel(pin) !== undefined) === wanted),
    );
    if (!boxes.has(type) && !defined.has(type)) {
      const generic = !library && gtechCell(type);
      const isPhysical = !pins.has('') && signals.length <= mostIdleSignals(type);
      if (generic) boxes.addPrimitive(type, generic);
      else if (isPhysical)
        boxes.addPrimitive(type, { name: type, inputs: signals, outputs: [], logic: [], area: 0 });
    }
    if (boxes.has(type)) for (const pin of supplies) boxes.supplyPins.add(pin);
  }
  return boxes;
}

function definitionsIn(sources: readonly SourceText[]): Parsed {
  try {
    return parseDefinitions(sources);
  } catch (error) {
    if (error instanceof NotANetlist) return { modules: [], udps: new Map() };
    throw error;
  }
}

/** Undefined if it cannot be one cell, and is synthesized like any module. */
async function modelOf(
  cell: Module,
  { modules: all, udps }: Parsed,
  sources: readonly SourceText[],
  outline: Outline,
  context: ImportContext,
): Promise<Part | undefined> {
  const names = new Set([cell.name]);
  for (const name of names) outline.modules.get(name)?.forEach((type) => names.add(type));
  let modules = all.filter(({ name }) => names.has(name));
  if (modules.some(({ mentions }) => mentions?.has('parameter'))) return undefined;
  try {
    if (modules.some(({ mentions }) => mentions)) modules = await lowered(modules, sources, udps, context);
    const byName = new Map(modules.map((module) => [module.name, module]));
    const model = byName.get(cell.name);
    return model && partOfModel(model, { file: context.file, modules: byName, udps });
  } catch (error) {
    if (error instanceof NotANetlist || error instanceof InputError) return undefined;
    throw error;
  }
}

/** The pins that the instances of each type connect. A connection by position is the pin without a name. */
function pinsByType({ definitions }: Outline): Map<string, Set<string>> {
  const types = new Map<string, Set<string>>();
  for (const { words } of definitions) {
    words.forEach((word, at) => {
      if (!isInstanceAt(words, at)) return;
      const pins = types.get(unescaped(word)) ?? new Set();
      types.set(unescaped(word), pins);
      if (words[at + 2] !== '(' || !/^[.)]$/.test(words[at + 3])) return void pins.add('');
      words.slice(at + 2, closerOf(words, at + 2)).forEach((pin, place, list) => {
        if (list[place - 1] === '.') pins.add(isIdentifier(pin) ? unescaped(pin) : '');
      });
    });
  }
  return types;
}
