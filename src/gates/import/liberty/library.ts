import { InputError, printable } from '../../../base/errors.js';
import { isEdgeTriggered } from '../../netlist/flip-flops.js';
import type { CellType, Netlist } from '../../netlist/netlist.js';
import { type LibraryCell, readCell } from './cell.js';
import { Unusable } from './function.js';
import { type CellPort, portsOf } from './pins.js';
import { formatGroup, type Group, groupsOf, parseGroups } from './syntax.js';

/** The cells of a Liberty file. Each is worked out when a design first uses it. */
export class Library {
  private readonly groups: Map<string, Group>;
  private readonly cells = new Map<string, LibraryCell>();

  constructor(
    text: string,
    public file: string,
  ) {
    const cells = parseGroups(text, file).flatMap((library) => {
      // The types of buses may stand in either.
      const types = groupsOf(library, 'type');
      return groupsOf(library, 'cell').map((cell) => ({ ...cell, groups: [...cell.groups, ...types] }));
    });
    if (cells.length === 0)
      throw new InputError(`${file}: it has no cells. Give a Liberty file in text form (.lib).`);
    this.groups = new Map(cells.map((cell) => [cell.names[0] ?? '', cell]));
  }

  /** Takes in the cells of another file, as for a netlist with several threshold voltages. */
  add(other: Library): this {
    for (const [name, cell] of other.groups) if (!this.has(name)) this.groups.set(name, cell);
    this.file += ` and ${other.file}`;
    return this;
  }

  get names(): string[] {
    return [...this.groups.keys()];
  }

  has(name: string): boolean {
    return this.groups.has(name);
  }

  /** Undefined if it has no such cell. The place and the instance are for the message if the cell is of no use. */
  cell(name: string, place: string, instance: string): CellType | undefined {
    const group = this.groups.get(name);
    try {
      return group && this.typeOf(name, group);
    } catch (error) {
      if (!(error instanceof Unusable)) throw error;
      throw new InputError(
        printable(
          `${place}: ${instance} cannot be simulated: its cell ${name} in ${this.file} ${error.message}.`,
        ),
      );
    }
  }

  /** The cells that a design may be mapped to. */
  usable(): CellType[] {
    return [...this.groups].flatMap(([name, cell]) => {
      try {
        return cell.attributes.get('dont_use') === 'true' ? [] : this.typeOf(name, cell);
      } catch (error) {
        if (error instanceof Unusable) return [];
        throw error;
      }
    });
  }

  /** The usable flip-flops, with no more than their functions and areas, spelt so that Yosys reads them. */
  forYosys(): string {
    const cells = this.usable()
      .filter((type) => isEdgeTriggered(type) && !type.furtherBits && type.outputs.length > 0)
      .map(({ name }) => this.groups.get(name) as Group)
      .filter((cell) => groupsOf(cell, 'ff').length > 0);
    return `library (cells) {\n${cells.map(formatGroup).join('')}}\n`;
  }

  /** In the library's order, whether or not the cell can be simulated. */
  ports(name: string): CellPort[] {
    return portsOf(this.groups.get(name) as Group);
  }

  /** The names of its ports by direction. */
  pins(name: string): { inputs: string[]; outputs: string[]; power: string[] } {
    const ports = this.ports(name);
    const [inputs, outputs, power] = ['input', 'output', 'power'].map((wanted) =>
      ports.filter(({ direction }) => direction === wanted).map((port) => port.name),
    );
    return { inputs, outputs, power };
  }

  /** For the cells in use whose state the library leaves open. */
  warningsFor({ cells }: Netlist): string[] {
    return [...new Set(cells.map(({ type }) => type))].flatMap(({ name, isFromLibrary }) => {
      const when = isFromLibrary && this.cells.get(name)?.unknownWhen;
      return when
        ? printable(`${this.file}: the state of ${name} is unknown (X) ${when}, and is taken as 0.`)
        : [];
    });
  }

  private typeOf(name: string, group: Group): CellType {
    if (!this.cells.has(name)) this.cells.set(name, readCell(group));
    return (this.cells.get(name) as LibraryCell).type;
  }
}
