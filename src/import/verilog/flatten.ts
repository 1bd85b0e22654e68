import { InputError, printable } from '../../errors.js';
import { buildNetlist, checkCellCount, type DraftPort } from '../../netlist/build.js';
import type { GateKind } from '../../netlist/gates.js';
import { type Cell, type CellType, FIRST_NET, UNCONNECTED } from '../../netlist/netlist.js';
import type { ImportedNetlist } from '../imported.js';
import type { Library } from '../liberty/library.js';
import { emptyModule, emptyTop, missingModule, positionalPins } from '../problems.js';
import { yosysCell } from '../yosys/cells.js';
import { primitiveType } from './primitives.js';
import { bitAt, bitsOf, indexOf, type Instance, type Module, NotANetlist, type Wire } from './structure.js';

/** One instance of a module. Its bit b is number `offset + b` among all bits. */
interface Scope {
  readonly module: Module;
  readonly path: string;
  readonly offset: number;
  readonly depth: number;
}

const MAX_DEPTH = 1000;
const MAX_BITS = 1 << 25;

/** Resolves the hierarchy, and changes nothing else. */
export function flatten(
  top: Module,
  modules: ReadonlyMap<string, Module>,
  file: string,
  library?: Library,
): ImportedNetlist {
  return new Flattener(modules, file, library).flatten(top);
}

class Flattener {
  private readonly scopes: Scope[] = [];
  private readonly cells: (Cell & { readonly nets: number[] })[] = [];
  /** Bits that are one net form a tree, whose root is the lowest: a constant, or the name nearest the top. */
  private readonly parent = [0, 1];

  constructor(
    private readonly modules: ReadonlyMap<string, Module>,
    private readonly file: string,
    private readonly library?: Library,
  ) {}

  flatten(top: Module): ImportedNetlist {
    const { scopes, cells, file } = this;
    if (isEmpty(top)) throw emptyTop(file);
    this.enter(top, '', 0);
    for (const scope of scopes) for (const instance of scope.module.instances) this.place(instance, scope);

    const nets = new Int32Array(this.parent.length);
    const roots: number[] = [];
    for (let bit = 0; bit < nets.length; bit++)
      nets[bit] = this.rootOf(bit) === bit ? roots.push(bit) - 1 : nets[this.rootOf(bit)];
    for (const cell of cells)
      cell.nets.forEach((bit, pin) => (cell.nets[pin] = bit === UNCONNECTED ? bit : nets[bit]));

    const ports = (direction: string): DraftPort[] =>
      top.ports.flatMap((name) => {
        const wire = top.wires.get(name) as Wire;
        if (wire.direction !== direction) return [];
        const positions = Array.from({ length: wire.width }, (_, position) => position);
        const indices = wire.range && positions.map((position) => indexOf(wire, position));
        return {
          name,
          signed: wire.signed,
          indices,
          nets: positions.map((position) => nets[wire.lowestBit + position]),
        };
      });
    const netlist = buildNetlist({
      file,
      name: top.name,
      areaUnit: this.library && 'lib',
      netCount: roots.length,
      inputs: ports('input'),
      outputs: ports('output'),
      inouts: ports('inout'),
      cells,
      initialValues: new Map(
        scopes.flatMap((scope) =>
          [...scope.module.initialValues].map(
            ([bit, value]) => [nets[globalBit(bit, scope)], value] as const,
          ),
        ),
      ),
      netName: (net) => this.nameOf(roots[net]),
    });
    return { netlist, findNet: (path) => nets[this.bitOf(path) ?? -1] };
  }

  private enter(module: Module, path: string, depth: number): Scope {
    const scope = { module, path, depth, offset: this.parent.length - FIRST_NET };
    if (depth > MAX_DEPTH)
      throw new InputError(`${module.file}: module ${printable(module.name)} contains itself.`);
    if (scope.offset + module.bitCount > MAX_BITS || this.scopes.push(scope) > MAX_BITS / 8) {
      throw new InputError(
        `${this.file}: its hierarchy unfolds to too many instances and wires. Analyse its parts one by one.`,
      );
    }
    for (let bit = FIRST_NET; bit < module.bitCount; bit++) this.parent.push(scope.offset + bit);
    const { joins } = module;
    for (let at = 0; at < joins.length; at += 2)
      this.join(globalBit(joins[at], scope), globalBit(joins[at + 1], scope));
    return scope;
  }

  private place(instance: Instance, scope: Scope): void {
    const { type, connections, pins } = instance;
    const name = scope.path + instance.name;
    const source = `${scope.module.file}:${instance.line}`;
    const bitAtPin = (at: number): number =>
      at < 0 ? UNCONNECTED : globalBit(bitsOf(connections[at], 1)[0], scope);
    const add = (cellType: CellType, positions: number[]): void =>
      checkCellCount(
        this.cells.push({ name, type: cellType, nets: positions.map(bitAtPin), source }),
        this.file,
      );

    if (instance.isPrimitive) {
      // Beside a library, a primitive is logic that has yet to be mapped.
      if (this.library || connections.length < 2) throw new NotANetlist();
      const cellType = primitiveType(type.toUpperCase() as GateKind, connections.length);
      const first = cellType.outputs.length;
      return add(
        cellType,
        connections.map((_, pin) => (first + pin) % connections.length),
      );
    }

    const cellType = this.library ? this.library.cell(type, source, name) : yosysCell(type);
    const module = this.modules.get(type);
    if (!cellType && !module) throw missingModule(source, type, name, this.library);
    const power = (cellType && this.library?.pins(type).power) ?? [];
    const known = cellType ? [...cellType.inputs, ...cellType.outputs, ...power] : (module as Module).ports;
    const named = pins ?? known.slice(0, connections.length);
    const stray = named.find(
      (pin, at) => !(module?.wires.get(pin)?.direction || known.includes(pin)) || named.indexOf(pin) < at,
    );
    if (stray !== undefined || named.length < connections.length) {
      const why =
        stray === undefined ? 'fewer pins than it connects' : `no pin ${stray}, or it is connected twice`;
      throw new InputError(
        printable(
          `${source}: the ${type} of instance ${name} has ${why}. Its pins are ${known.slice(0, 20).join(', ')}.`,
        ),
      );
    }
    if (cellType) {
      if (!pins && connections.length > 0) throw positionalPins(source, name);
      return add(
        cellType,
        [...cellType.inputs, ...cellType.outputs].map((pin) => named.indexOf(pin)),
      );
    }

    if (isEmpty(module as Module)) throw emptyModule(source, type, name);
    const inner = this.enter(module as Module, `${name}/`, scope.depth + 1);
    named.forEach((pin, at) => {
      const port = inner.module.wires.get(pin) as Wire;
      bitsOf(connections[at], port.width).forEach((bit, position) => {
        if (bit !== UNCONNECTED) this.join(inner.offset + port.lowestBit + position, globalBit(bit, scope));
      });
    });
  }

  private join(x: number, y: number): void {
    const [low, high] = [this.rootOf(x), this.rootOf(y)].sort((a, b) => a - b);
    if (low !== high && high < FIRST_NET) {
      throw new InputError(
        `${this.file}: net ${printable(this.nameOf(x))} has two drivers, the constants 0 and 1. Remove one.`,
      );
    }
    this.parent[high] = low;
  }

  private rootOf(bit: number): number {
    const { parent } = this;
    while (parent[bit] !== bit) bit = parent[bit] = parent[parent[bit]];
    return bit;
  }

  private nameOf(bit: number): string {
    const scope = this.scopes.findLast(({ offset }) => offset + FIRST_NET <= bit);
    for (const [name, wire] of scope?.module.wires ?? []) {
      const position = bit - (scope as Scope).offset - wire.lowestBit;
      if (position < wire.width)
        return `${scope?.path}${name}${wire.range ? `[${indexOf(wire, position)}]` : ''}`;
    }
    return `constant ${bit}`;
  }

  private byPath?: ReadonlyMap<string, Scope>;

  private bitOf(path: string): number | undefined {
    this.byPath ??= new Map(this.scopes.map((scope) => [scope.path, scope]));
    const cut = path.lastIndexOf('/') + 1;
    const scope = this.byPath.get(path.slice(0, cut));
    const [, name, index] = /^(.*?)(?:\[(\d+)\])?$/s.exec(path.slice(cut)) as string[];
    const whole = scope?.module.wires.get(path.slice(cut));
    const vector = scope?.module.wires.get(name);
    const bit = whole?.width === 1 ? whole.lowestBit : vector?.range && bitAt(vector, Number(index));
    return scope && bit !== undefined ? scope.offset + bit : undefined;
  }
}

/** A stub that stands for logic defined elsewhere. */
function isEmpty({ instances, joins, wires }: Module): boolean {
  return (
    instances.length + joins.length === 0 &&
    [...wires.values()].some(({ direction }) => direction === 'output')
  );
}

function globalBit(bit: number, { offset }: Scope): number {
  return bit < FIRST_NET ? bit : offset + bit;
}
