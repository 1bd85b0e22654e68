import { InputError, printable } from '../../errors.js';
import { checkCellCount } from '../../netlist/build.js';
import type { Module } from './structure.js';

const MAX_DEPTH = 1000;
const MAX_BITS = 1 << 25;
const MAX_SCOPES = MAX_BITS / 8;
/** A cell's model of more gates is taken for a block of them. */
const MAX_MODEL_GATES = 200;

/** Of a module with all that is in it. */
interface Size {
  readonly depth: number;
  readonly cells: number;
  readonly scopes: number;
  readonly bits: number;
  readonly mayBeOneCell: boolean;
}

/** Works out what the hierarchy unfolds to, without unfolding it, and refuses what is past the limits. */
export function measure(
  top: Module,
  modules: ReadonlyMap<string, Module>,
  file: string,
): ReadonlyMap<Module, Size> {
  const sizes = new Map<Module, Size>();
  const path = new Set<Module>();
  const tooDeep = (): InputError =>
    new InputError(
      `${file}: its hierarchy is more than ${MAX_DEPTH.toLocaleString('en')} levels deep. Flatten it first.`,
    );

  const sizeOf = (module: Module): Size => {
    const known = sizes.get(module);
    if (known) return known;
    if (path.has(module))
      throw new InputError(`${module.file}: module ${printable(module.name)} contains itself.`);
    if (path.size > MAX_DEPTH) throw tooDeep();
    path.add(module);
    let [depth, cells, scopes, bits] = [0, 0, 1, module.bitCount];
    for (const { type, isGate } of module.instances) {
      const inner = isGate ? undefined : modules.get(type);
      const size = inner && sizeOf(inner);
      if (!size || (size.mayBeOneCell && !module.isCell)) {
        cells++;
        continue;
      }
      depth = Math.max(depth, size.depth + 1);
      cells += size.cells;
      scopes += size.scopes;
      bits += size.bits;
    }
    path.delete(module);
    const mayBeOneCell = module.isCell && cells + scopes <= MAX_MODEL_GATES;
    return sizes.set(module, { depth, cells, scopes, bits, mayBeOneCell }).get(module) as Size;
  };

  const { depth, cells, scopes, bits } = sizeOf(top);
  if (depth > MAX_DEPTH) throw tooDeep();
  checkCellCount(cells, file);
  if (bits > MAX_BITS || scopes > MAX_SCOPES) {
    throw new InputError(
      `${file}: its hierarchy unfolds to too many instances and wires. Analyse its parts one by one.`,
    );
  }
  return sizes;
}
