import { InputError, printable, quote } from '../../errors.js';
import { buildNetlist, checkCellCount, type DraftPort } from '../../netlist/build.js';
import {
  type Cell,
  type CellType,
  FIRST_NET,
  HIGH,
  LOW,
  type Netlist,
  UNCONNECTED,
} from '../../netlist/netlist.js';

export interface NamedCell {
  readonly name: string;
  readonly type: CellType;
  /** Inputs first; undefined for an open pin. */
  readonly nets: readonly (string | undefined)[];
  readonly line?: number;
}

/** Collects a netlist from a format in which nets are names and ports are single bits. */
export class NamedNetlist {
  private readonly ports = { input: new Set<string>(), output: new Set<string>() };
  private readonly cells: NamedCell[] = [];
  private readonly startingAtOne: string[] = [];
  /** Nets that are another net or a constant, with no cell between. */
  private readonly aliases = new Map<string, { readonly of: string | boolean; readonly line?: number }>();

  constructor(readonly file: string) {}

  refuse(line: number | undefined, why: string): InputError {
    return new InputError(`${this.placeOf(line)}: ${why}.`);
  }

  addPort(direction: 'input' | 'output', name: string, line?: number): void {
    if (this.ports[direction].has(name))
      throw this.refuse(line, `${quote(name)} is declared twice. Remove one`);
    this.ports[direction].add(name);
  }

  addCell(cell: NamedCell): void {
    checkCellCount(this.cells.push(cell), this.file);
  }

  /** For the output of a flip-flop. */
  startAtOne(net: string): void {
    this.startingAtOne.push(net);
  }

  /** The other net must not be an alias itself. */
  addAlias(name: string, of: string | boolean, line?: number): void {
    if (this.aliases.has(name)) throw this.twoDrivers(name);
    this.aliases.set(name, { of, line });
  }

  build(name = this.file.replace(/^.*\/|\..*$/g, ''), areaUnit?: Netlist['areaUnit']): Netlist {
    const nets = new Map<string, number>();
    const names: string[] = [];
    const hasAliases = this.aliases.size > 0;
    const netOf = (net: string | boolean | undefined): number => {
      if (typeof net !== 'string') return net === undefined ? UNCONNECTED : net ? HIGH : LOW;
      const alias = hasAliases && this.aliases.get(net);
      if (alias) return netOf(alias.of);
      let index = nets.get(net);
      if (index === undefined) nets.set(net, (index = FIRST_NET + names.push(net) - 1));
      return index;
    };
    const cells = this.cells.map(({ name, type, nets, line }): Cell => {
      const clash =
        hasAliases && nets.find((net, pin) => pin >= type.inputs.length && net && this.aliases.has(net));
      if (clash) throw this.twoDrivers(clash);
      return { name, type, nets: nets.map(netOf), source: line ? this.placeOf(line) : '' };
    });
    const clash = [...this.ports.input].find((input) => this.aliases.has(input));
    if (clash) throw this.twoDrivers(clash);
    const inputs = groupIntoBuses([...this.ports.input], netOf);
    const outputs = groupIntoBuses([...this.ports.output], netOf);
    const netName = (net: number): string => names[net - FIRST_NET];
    return buildNetlist({
      file: this.file,
      name,
      areaUnit,
      netCount: FIRST_NET + names.length,
      inputs,
      outputs,
      cells,
      initialValues: new Map(this.startingAtOne.map((net) => [netOf(net), true])),
      netName,
    });
  }

  private placeOf(line: number | undefined): string {
    return line ? `${this.file}:${line}` : this.file;
  }

  private twoDrivers(net: string): InputError {
    return this.refuse(this.aliases.get(net)?.line, `net ${printable(net)} has two drivers. Remove one`);
  }
}

/** `x[0]`, `x[1]`, … form bus `x`, in any order. With a gap in the indices they stay single bits. */
function groupIntoBuses(bits: readonly string[], netOf: (name: string) => number): DraftPort[] {
  const plain = new Set(bits);
  const buses = new Map<string, number[]>();
  for (const bit of bits) {
    const [, bus, index] = /^(.+)\[(0|[1-9]\d{0,8})\]$/.exec(bit) ?? [];
    if (!bus || plain.has(bus)) buses.set(bit, []);
    else if (!buses.get(bus)?.push(Number(index))) buses.set(bus, [Number(index)]);
  }
  return [...buses].flatMap(([name, indices]): DraftPort[] => {
    if (indices.length === 0) return [{ name, nets: [netOf(name)] }];
    const names = indices.sort((x, y) => x - y).map((index) => `${name}[${index}]`);
    const hasGap = indices[indices.length - 1] - indices[0] >= indices.length;
    if (hasGap) return names.map((bit) => ({ name: bit, nets: [netOf(bit)] }));
    return [{ name, indices, nets: names.map(netOf) }];
  });
}
