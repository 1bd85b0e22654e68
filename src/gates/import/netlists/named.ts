import { InputError, printable, quote } from '../../../base/errors.js';
import { buildNetlist, checkCellCount } from '../../netlist/build.js';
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
    const [inputs, outputs] = [this.ports.input, this.ports.output].map((ports) =>
      [...ports].map((port) => ({ name: port, nets: [netOf(port)] })),
    );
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
