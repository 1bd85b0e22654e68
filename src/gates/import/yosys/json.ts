import { InputError, printable } from '../../../base/errors.js';
import { buildNetlist, type Draft, type DraftPort } from '../../netlist/build.js';
import { type Cell, FIRST_NET, HIGH, LOW, UNCONNECTED } from '../../netlist/netlist.js';
import type { ImportContext, ImportedNetlist } from '../imported.js';
import { mapped } from '../liberty/map.js';
import { emptyModule, emptyTop, positionalPins } from '../problems.js';
import { type Boxes, POSITION_PIN } from './boxes.js';
import { yosysCell } from './cells.js';
import { portsOfType, type PortType } from './port-types.js';

type Bit = number | '0' | '1' | 'x' | 'z';
type Attributes = Readonly<Record<string, string | undefined>>;

interface Wire {
  readonly bits: readonly Bit[];
  readonly offset?: number;
  readonly upto?: number;
  readonly signed?: number;
  readonly hide_name?: number;
  readonly attributes?: Attributes;
}

interface JsonCell {
  readonly type: string;
  readonly attributes?: Attributes;
  readonly connections: Readonly<Record<string, readonly Bit[] | undefined>>;
}

export interface JsonModule {
  readonly attributes?: Attributes;
  readonly ports: Readonly<Record<string, Wire & { readonly direction: string }>>;
  readonly cells: Readonly<Record<string, JsonCell>>;
  readonly netnames: Readonly<Record<string, Wire | undefined>>;
}

export type NamedModule = JsonModule & { readonly name: string };

export interface JsonContext extends ImportContext {
  readonly boxes: Boxes;
  /** Turns a `file:line` of Yosys into the user's. */
  place(text: string): string;
  /** Whether the sources may assign an x. If not, one in a branch of an `if` or `case` is Yosys's own, and is never chosen. */
  readonly assignsX?: boolean;
  /** The top's ports in their order, since slang passes on neither that nor their types. */
  readonly portTypes?: ReadonlyMap<string, PortType>;
}

/** The flat top module of `write_json`. */
export function topOf(json: string, file: string): NamedModule {
  const { modules } = JSON.parse(json) as { modules: Record<string, JsonModule> };
  const top = Object.entries(modules).find(
    ([, module]) => module.attributes?.top && !module.attributes.blackbox,
  );
  if (!top) throw emptyTop(file);
  return { ...top[1], name: plainName(top[1].attributes?.hdlname ?? top[0]) };
}

export function netlistFromJson(
  { name, cells, ...wires }: NamedModule,
  context: JsonContext,
): ImportedNetlist {
  return new ModuleReader(wires, context).read(name, cells);
}

/** Yosys leaves the backslash on a name that starts like a number or like one of its own. */
export function plainName(name: string): string {
  return name.replace(/^\\/, '');
}

function indicesOf({ bits, offset = 0, upto }: Wire): number[] {
  return bits.map((_, at) => offset + (upto ? bits.length - 1 - at : at));
}

/** `g2` before `g10`. */
function inNaturalOrder(names: readonly string[]): string[] {
  const keys = names.map((name) => name.replace(/\d+/g, (digits) => digits.padStart(9, '0')));
  const order = names.map((_, at) => at).sort((x, y) => (keys[x] < keys[y] ? -1 : Number(keys[x] > keys[y])));
  return order.map((at) => names[at]);
}

/** Such a gate has two places in the sources: that of the statement, and that of the branch. */
function isBranch({ attributes }: JsonCell): boolean {
  return (attributes?.src ?? '').split('|').filter((place) => !place.startsWith('/share/')).length > 1;
}

class ModuleReader {
  private readonly nets = new Map<number, number>();
  private readonly bits: Bit[] = ['0', '1'];
  /** By the attribute `src`, which thousands of cells can share. */
  private readonly sources = new Map<string, string>();
  private readonly supplies = new Set<number>();

  constructor(
    /** Without its cells, since `findNet` keeps this for the whole run. */
    private readonly module: Omit<JsonModule, 'cells'>,
    private readonly context: JsonContext,
  ) {}

  read(name: string, jsonCells: JsonModule['cells']): ImportedNetlist {
    const { module, context } = this;
    const ports = [...(context.portTypes?.keys() ?? Object.keys(module.ports))].map(
      (port) => [port, module.ports[port]] as const,
    );
    const [inputs, outputs, inouts] = ['input', 'output', 'inout'].map((wanted) =>
      ports
        .filter(([, { direction }]) => direction === wanted)
        .flatMap(([port, wire]) => {
          const [whole, type] = [this.readPort(port, wire), context.portTypes?.get(port)];
          return type ? portsOfType(whole, type) : whole;
        }),
    );
    const cells = this.readCells(jsonCells);
    const draft: Draft = {
      file: context.file,
      name,
      areaUnit: context.library && 'lib',
      netCount: this.bits.length,
      inputs,
      outputs,
      inouts,
      cells,
      supplies: this.supplies,
      warn: context.warn,
      initialValues: this.initialValues(cells),
      netName: (net) => this.nameOf(this.bits[net]),
    };
    const imported = { netlist: buildNetlist(draft), findNet: (path: string) => this.findNet(path) };
    return context.library ? mapped(imported, context.library, context.file) : imported;
  }

  private initialValues(cells: readonly Cell[]): Map<number, boolean> {
    const values = new Map<number, boolean>();
    for (const { bits, attributes } of Object.values(this.module.netnames) as Wire[]) {
      [...(attributes?.init ?? '')].reverse().forEach((digit, at) => {
        const net = this.nets.get(bits[at] as number);
        if (net !== undefined && /[01]/.test(digit)) values.set(net, digit === '1');
      });
    }
    // Where a library's flip-flop has only an inverting output, Yosys puts an inverter between it and its variable.
    for (const { type, nets } of this.context.library ? cells : []) {
      if (type === yosysCell('$_NOT_') && values.has(nets[1]) && !values.has(nets[0]))
        values.set(nets[0], !values.get(nets[1]));
    }
    return values;
  }

  private findNet(path: string): number | undefined {
    const wireAt = (name: string): Wire | undefined =>
      Object.hasOwn(this.module.netnames, name) ? this.module.netnames[name] : undefined;
    const [, name = '', index] = /^(.*)\[(\d+)\]$/s.exec(path) ?? [];
    const [whole, vector] = [wireAt(path), wireAt(name)];
    const bit =
      whole?.bits.length === 1 ? whole.bits[0] : vector?.bits[indicesOf(vector).indexOf(Number(index))];
    if (bit === undefined) return undefined;
    return typeof bit === 'number' ? (this.nets.get(bit) ?? UNCONNECTED) : this.netOf(bit);
  }

  private readPort(name: string, wire: Wire): DraftPort {
    const isVector =
      wire.bits.length > 1 || wire.offset || this.module.netnames[name]?.attributes?.single_bit_vector;
    return {
      name: plainName(name),
      signed: Boolean(wire.signed),
      nets: wire.bits.map((bit) => this.netOf(bit)),
      indices: isVector ? indicesOf(wire) : undefined,
    };
  }

  private readCells(cells: JsonModule['cells']): Cell[] {
    return inNaturalOrder(Object.keys(cells)).map((key) => this.readCell(key, cells[key]));
  }

  private readCell(key: string, cell: JsonCell): Cell {
    const name = plainName(key);
    const source = this.sourceOf(cell.attributes?.src ?? '');
    const { file, boxes } = this.context;
    const typeName = plainName(cell.type);
    const part = boxes.partOf(typeName, source || file, name);
    const type = part?.type ?? yosysCell(cell.type);
    if (!type && !cell.type.startsWith('$')) throw emptyModule(source || file, typeName, name);
    if (!type) throw this.refuse(this.whyUnsupported(name, cell), source);
    if (cell.connections[POSITION_PIN]?.length) throw positionalPins(source || file, name);
    const bits = type.inputs.concat(type.outputs).map((pin) => cell.connections[pin]?.[0]);
    for (const [port, connected = []] of part ? Object.entries(cell.connections) : []) {
      const pins = part?.ports.get(plainName(port)) ?? [];
      pins.forEach((pin, at) => (bits[pin] = connected[at]));
      if (pins.length === 0 && typeof connected[0] === 'number') this.supplies.add(this.netOf(connected[0]));
    }
    const nets = bits.map((bit) => {
      if (bit !== 'x') return this.netOf(bit);
      if (this.context.assignsX !== false || !isBranch(cell))
        this.context.warn(`${source || this.context.file}: a don't-care value (x) is taken as 0.`);
      return LOW;
    });
    return { name, type, nets, source, ...(part?.startsAtOne && { startsAtOne: part.startsAtOne }) };
  }

  private sourceOf(src: string): string {
    let source = this.sources.get(src);
    if (source === undefined) {
      // Yosys lists places in its own library too.
      const place = /(?:^|\|)(?!\/share\/)([^|]+:[1-9]\d*)\./.exec(src)?.[1];
      this.sources.set(src, (source = place ? this.context.place(place) : ''));
    }
    return source;
  }

  private whyUnsupported(name: string, { type, connections }: JsonCell): string {
    const variable = this.nameOf((connections.Q ?? connections.Y)?.[0]);
    if (type === '$_TBUF_' || type === '$tribuf')
      return `${variable} has a tri-state driver. Use a multiplexer`;
    return `${name} is a ${type}, which has no gate-level model. Remove it`;
  }

  private netOf(bit: Bit | undefined): number {
    if (typeof bit !== 'number') return bit === '0' ? LOW : bit === '1' ? HIGH : UNCONNECTED;
    let net = this.nets.get(bit);
    if (net === undefined) this.nets.set(bit, (net = FIRST_NET + this.nets.size));
    this.bits[net] = bit;
    return net;
  }

  /** For messages: of a net's names, one that the designer wrote, and an inner one before a port. */
  private nameOf(bit: Bit | undefined): string {
    const { netnames, ports } = this.module;
    const wires = (Object.entries(netnames) as [string, Wire][]).filter(([, { bits }]) =>
      bits.includes(bit as Bit),
    );
    const rank = ([name, wire]: [string, Wire]): number =>
      wire.hide_name || /_e\d+_/.test(name) ? 2 : Number(Object.hasOwn(ports, name));
    if (wires.length === 0) return 'an unnamed net';
    const [name, wire] = wires.sort((x, y) => rank(x) - rank(y))[0];
    return wire.bits.length > 1
      ? `${plainName(name)}[${indicesOf(wire)[wire.bits.indexOf(bit as Bit)]}]`
      : plainName(name);
  }

  private refuse(why: string, place = ''): InputError {
    return new InputError(`${place || this.context.file}: ${printable(why)}.`);
  }
}
