import { InputError, printable } from '../../../base/errors.js';
import type { NetFinder } from '../../faults/listed.js';
import { checkCellCount, type Draft, type DraftPort } from '../../netlist/build.js';
import { type Cell, FIRST_NET, UNCONNECTED } from '../../netlist/netlist.js';
import { supplyLevel, mostIdleSignals } from '../../netlist/physical.js';
import { emptyModule, missingModule, positionalPins } from '../problems.js';
import { type ModuleSet, type Part, Parts } from './parts.js';
import { bitAt, bitsOf, type Expression, indexOf, type Instance, type Module } from './structure.js';

/** One instance of a module. Its bit b is number `offset + b` among all bits. */
interface Scope {
  readonly module: Module;
  readonly path: string;
  readonly offset: number;
}

interface Flat {
  readonly draft: Draft;
  readonly findNet: NetFinder;
}

/** Resolves the hierarchy, which must have been measured, and changes nothing else. */
export function flatten(top: Module, design: ModuleSet): Flat {
  return new Flattener(design).flatten(top);
}

class Flattener {
  private readonly scopes: Scope[] = [];
  private readonly cells: (Cell & { readonly nets: number[] })[] = [];
  /** Bits that are one net form a tree, whose root is the lowest: a constant, or the name nearest the top. */
  private readonly parent = [0, 1];
  /** The bits on supply pins. */
  private readonly supplies = new Set<number>();
  private readonly rails = new Map<Module, ReadonlySet<number>>();
  private readonly parts: Parts;

  constructor(private readonly design: ModuleSet) {
    this.parts = new Parts(design);
  }

  flatten(top: Module): Flat {
    const { scopes, cells } = this;
    this.enter(top, '');
    for (const scope of scopes) for (const instance of scope.module.instances) this.place(instance, scope);

    const nets = new Int32Array(this.parent.length);
    const roots: number[] = [];
    for (let bit = 0; bit < nets.length; bit++)
      nets[bit] = this.rootOf(bit) === bit ? roots.push(bit) - 1 : nets[this.rootOf(bit)];
    for (const cell of cells)
      cell.nets.forEach((bit, pin) => (cell.nets[pin] = bit === UNCONNECTED ? bit : nets[bit]));

    const ports = (direction: string): DraftPort[] =>
      [...top.ports].flatMap(([name, wire]) => {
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
    const draft: Draft = {
      file: this.design.file,
      name: top.name,
      areaUnit: this.design.library && 'lib',
      netCount: roots.length,
      inputs: ports('input'),
      outputs: ports('output'),
      inouts: ports('inout'),
      cells,
      supplies: new Set([...this.supplies].map((bit) => nets[bit])),
      initialValues: new Map(
        scopes.flatMap((scope) =>
          [...scope.module.initialValues].map(
            ([bit, value]) => [nets[globalBit(bit, scope)], value] as const,
          ),
        ),
      ),
      netName: (net) => this.nameOf(roots[net]),
    };
    return { draft, findNet: (path) => nets[this.bitOf(path) ?? -1] };
  }

  private enter(module: Module, path: string): Scope {
    const scope = { module, path, offset: this.parent.length - FIRST_NET };
    this.scopes.push(scope);
    for (let bit = FIRST_NET; bit < module.bitCount; bit++) this.parent.push(scope.offset + bit);
    const { joins } = module;
    for (let at = 0; at < joins.length; at += 2)
      this.join(globalBit(joins[at], scope), globalBit(joins[at + 1], scope));
    return scope;
  }

  private place(instance: Instance, scope: Scope): void {
    const { type, source, connections } = instance;
    const name = scope.path + instance.name;
    const part = this.parts.of(instance, name);
    const module = this.design.modules.get(type);
    if (part || !module) return this.placeCell(instance, scope, part ?? this.physicalPart(instance, scope));

    const pins = this.pinsOf(instance, scope, module.ports, module.header);
    if (isEmpty(module)) throw emptyModule(source, type, name);
    const inner = this.enter(module, `${name}/`);
    pins.forEach((pin, at) => {
      const port = module.ports.get(pin);
      if (!port) return this.supply(connections[at], scope);
      bitsOf(connections[at], port.width).forEach((bit, position) => {
        if (bit !== UNCONNECTED) this.join(inner.offset + port.lowestBit + position, globalBit(bit, scope));
      });
    });
  }

  private placeCell(instance: Instance, scope: Scope, { type, ports, order, startsAtOne }: Part): void {
    const { source, connections } = instance;
    const nets = new Array<number>(type.inputs.length + type.outputs.length).fill(UNCONNECTED);
    this.pinsOf(instance, scope, ports, order).forEach((pin, at) => {
      const positions = ports.get(pin);
      if (!positions?.length) return this.supply(connections[at], scope);
      bitsOf(connections[at], positions.length).forEach((bit, position) => {
        nets[positions[position]] = globalBit(bit, scope);
      });
    });
    const cell = { name: scope.path + instance.name, type, nets, source };
    checkCellCount(this.cells.push(startsAtOne ? { ...cell, startsAtOne } : cell), this.design.file);
  }

  /** A cell that nothing defines is of no account if it touches no signal, or is an antenna diode. */
  private physicalPart(instance: Instance, scope: Scope): Part {
    const { type, name, source, connections, pins = connections.map((_, at) => String(at)) } = instance;
    const signals = pins.filter(
      (pin, at) => !isOpen(connections[at]) && !this.isSupply(pin, connections[at], scope),
    );
    if (signals.length > mostIdleSignals(type))
      throw missingModule(source, type, scope.path + name, this.design.library);
    return {
      type: { name: type, inputs: signals, outputs: [], logic: [], area: 0 },
      ports: new Map(pins.map((pin) => [pin, signals.includes(pin) ? [0] : []])),
      order: pins,
    };
  }

  /** The port of each connection. One that is not among `ports` is a supply pin: libraries often lack those of the wells. */
  private pinsOf(
    instance: Instance,
    scope: Scope,
    ports: ReadonlyMap<string, unknown>,
    order?: readonly string[],
  ): readonly string[] {
    const { type, source, connections } = instance;
    if (!instance.pins && !order && connections.length > 0)
      throw positionalPins(source, scope.path + instance.name);
    const pins = instance.pins ?? order?.slice(0, connections.length) ?? [];
    const stray = pins.find(
      (pin, at) => !(ports.has(pin) || this.isSupply(pin, connections[at], scope)) || pins.indexOf(pin) < at,
    );
    if (stray === undefined && pins.length === connections.length) return pins;
    const why =
      stray === undefined ? 'fewer pins than it connects' : `no pin ${stray}, or it is connected twice`;
    const known = [...ports.keys()].slice(0, 20).join(', ');
    throw new InputError(
      printable(
        `${source}: the ${type} of instance ${scope.path}${instance.name} has ${why}. Its pins are ${known}.`,
      ),
    );
  }

  private isSupply(pin: string, connection: Expression | number, { module }: Scope): boolean {
    if (supplyLevel(pin) !== undefined) return true;
    if (!this.rails.has(module)) {
      const rails = [...module.wires].filter(
        ([name, { width }]) => width === 1 && supplyLevel(name) !== undefined,
      );
      this.rails.set(module, new Set(rails.map(([, { lowestBit }]) => lowestBit)));
    }
    return typeof connection === 'number' && Boolean(this.rails.get(module)?.has(connection));
  }

  private supply(connection: Expression | number, scope: Scope): void {
    if (typeof connection === 'number' && connection >= FIRST_NET)
      this.supplies.add(globalBit(connection, scope));
  }

  private join(x: number, y: number): void {
    const [low, high] = [this.rootOf(x), this.rootOf(y)].sort((a, b) => a - b);
    if (low !== high && high < FIRST_NET) {
      throw new InputError(
        `${this.design.file}: net ${printable(this.nameOf(x))} has two drivers, the constants 0 and 1. Remove one.`,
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
    const vector = scope?.module.ports.get(name) ?? scope?.module.wires.get(name);
    const bit = whole?.width === 1 ? whole.lowestBit : vector?.range && bitAt(vector, Number(index));
    return scope && bit !== undefined ? scope.offset + bit : undefined;
  }
}

/** A stub that stands for logic defined elsewhere. */
export function isEmpty({ instances, joins, wires }: Module): boolean {
  return (
    instances.length + joins.length === 0 &&
    [...wires.values()].some(({ direction }) => direction === 'output')
  );
}

function isOpen(connection: Expression | number): boolean {
  return typeof connection !== 'number' && connection.bits.length === 0;
}

function globalBit(bit: number, { offset }: Scope): number {
  return bit < FIRST_NET ? bit : offset + bit;
}
