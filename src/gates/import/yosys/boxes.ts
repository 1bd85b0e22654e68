// Cells that synthesis leaves as they are. Yosys gets each as a black box.
import type { CellType } from '../../netlist/netlist.js';
import type { Library } from '../liberty/library.js';
import { type Part, Parts } from '../verilog/parts.js';

/** The first pin of a box whose order of pins is unknown. It is connected only if an instance goes by position. */
export const POSITION_PIN = 'faultmeter$position';

interface BoxPort {
  readonly name: string;
  readonly isOutput: boolean;
  readonly width: number;
}

export class Boxes {
  private readonly parts = new Map<string, Part>();
  private readonly libraryParts: Parts;
  /** Of a library's cells, from their models. */
  readonly orders = new Map<string, readonly string[] | undefined>();
  /** Any box takes these, since libraries often lack the pins of the wells. */
  readonly supplyPins = new Set<string>();

  constructor(private readonly library?: Library) {
    this.libraryParts = new Parts({ file: '', modules: new Map(), udps: new Map(), library });
  }

  add(name: string, part: Part): void {
    this.parts.set(name, part);
  }

  addPrimitive(name: string, type: CellType): void {
    const ports = new Map([...type.inputs, ...type.outputs].map((pin, position) => [pin, [position]]));
    this.add(name, { type, ports, order: [...type.outputs, ...type.inputs] });
  }

  has(name: string): boolean {
    return this.parts.has(name) || Boolean(this.library?.has(name));
  }

  /** The source and the instance are for the message if the cell is of no use. */
  partOf(type: string, source: string, name: string): Part | undefined {
    if (!this.library?.has(type)) return this.parts.get(type);
    return this.libraryParts.of({ type, name, source, isGate: false, connections: [] }, name);
  }

  verilog(): string {
    const own = [...this.parts].map(([name, { type, ports, order }]) => {
      const boxPorts = [...ports].map(([name, pins]) => ({
        name,
        isOutput: pins[0] >= type.inputs.length,
        width: pins.length,
      }));
      return this.box(name, boxPorts, order);
    });
    const { library } = this;
    const ofLibrary = library?.names.map((cell) => {
      const ports = library
        .ports(cell)
        .map(({ name, direction, pins }) => ({ name, isOutput: direction === 'output', width: pins.length }));
      return this.box(cell, ports, this.orders.get(cell));
    });
    return own.concat(ofLibrary ?? []).join('');
  }

  private box(name: string, ports: readonly BoxPort[], order: readonly string[] = [POSITION_PIN]): string {
    const names = [...new Set([...order, ...ports.map((port) => port.name), ...this.supplyPins])];
    if (![name, ...names].every((word) => /^[!-~]+$/.test(word))) return '';
    const declarations = names.map((name) => {
      const { isOutput = false, width = 1 } = ports.find((port) => port.name === name) ?? {};
      return `${isOutput ? 'output' : 'input'} ${width > 1 ? `[${width - 1}:0] ` : ''}\\${name} `;
    });
    return `(* blackbox *) module \\${name} (${declarations.join(', ')}); endmodule\n`;
  }
}
