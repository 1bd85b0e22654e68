import { InputError, printable } from '../../../base/errors.js';
import { checkCellCount } from '../../netlist/build.js';
import type { Module } from './structure.js';
import { MAX_DEPTH } from '../../netlist/netlist.js';

const MAX_BITS = 1 << 25;
const MAX_SCOPES = MAX_BITS / 8;

/** Of a module with all that is in it. */
interface Size {
  readonly depth: number;
  readonly cells: number;
  readonly scopes: number;
  readonly bits: number;
}

const CELL: Size = { depth: -1, cells: 1, scopes: 0, bits: 0 };

/** Works out what a hierarchy unfolds to, without unfolding it. Each of `models` counts as one cell. */
export function measure(
  top: Module,
  modules: ReadonlyMap<string, Module>,
  file: string,
  models?: ReadonlyMap<string, unknown>,
): Size {
  const sizes = new Map<Module, Size>();
  const path = new Set<Module>();
  const sizeOf = (module: Module): Size => {
    const known = sizes.get(module);
    if (path.has(module))
      throw new InputError(`${module.file}: module ${printable(module.name)} contains itself.`);
    if (path.size + (known?.depth ?? 0) > MAX_DEPTH) {
      throw new InputError(
        `${file}: its hierarchy is more than ${MAX_DEPTH.toLocaleString('en')} levels deep. Flatten it first.`,
      );
    }
    if (known) return known;
    path.add(module);
    const size = { depth: 0, cells: 0, scopes: 1, bits: module.bitCount };
    for (const { type, isGate } of module.instances) {
      const inner = isGate || models?.has(type) ? undefined : modules.get(type);
      const { depth, cells, scopes, bits } = inner ? sizeOf(inner) : CELL;
      size.depth = Math.max(size.depth, depth + 1);
      size.cells += cells;
      size.scopes += scopes;
      size.bits += bits;
    }
    path.delete(module);
    sizes.set(module, size);
    return size;
  };
  return sizeOf(top);
}

export function checkSize({ cells, scopes, bits }: Size, file: string): void {
  checkCellCount(cells, file);
  if (bits > MAX_BITS || scopes > MAX_SCOPES) {
    throw new InputError(
      `${file}: its hierarchy unfolds to too many instances and wires. Analyse its parts one by one.`,
    );
  }
}
