// Finds what each instance is of.
import { InputError, printable } from '../../../base/errors.js';
import type { GateKind } from '../../netlist/gates.js';
import type { CellType } from '../../netlist/netlist.js';
import type { Library } from '../liberty/library.js';
import { yosysCell } from '../yosys/cells.js';
import { gtechCell } from './gtech.js';
import { primitiveType } from './primitives.js';
import { type Instance, type Module, NotANetlist } from './structure.js';
import { type Udp, udpType } from './udp.js';
import { xilinxCell } from './xilinx.js';

/** A cell, as instances connect it. */
export interface Part {
  readonly type: CellType;
  /** For each port: the positions of its bits among the type's pins, lowest first. A supply pin has none. */
  readonly ports: ReadonlyMap<string, readonly number[]>;
  /** The order of the ports, if that is known. */
  readonly order?: readonly string[];
  readonly startsAtOne?: true | readonly number[];
}

export interface ModuleSet {
  readonly file: string;
  /** Without the models of the library's cells. */
  readonly modules: ReadonlyMap<string, Module>;
  readonly udps: ReadonlyMap<string, Udp>;
  readonly library?: Library;
  /** The order of the ports in the models of the library's cells. */
  readonly headers?: ReadonlyMap<string, readonly string[] | undefined>;
  /** The modules that are one cell each. */
  readonly models?: ReadonlyMap<string, Part>;
}

/** Pins `S[0]`, `S[1]`, … are port `S`. */
function portsOf({ inputs, outputs }: CellType): Map<string, number[]> {
  const ports = new Map<string, number[]>();
  [...inputs, ...outputs].forEach((pin, position) => {
    const port = pin.replace(/\[\d+\]$/, '');
    ports.set(port, [...(ports.get(port) ?? []), position]);
  });
  return ports;
}

function libraryPorts(library: Library, { name, inputs, outputs }: CellType): Map<string, number[]> {
  const all = [...inputs, ...outputs];
  return new Map(
    library
      .ports(name)
      .map((port) => [port.name, port.direction === 'power' ? [] : port.pins.map((pin) => all.indexOf(pin))]),
  );
}

export class Parts {
  private readonly known = new Map<string, Part | undefined>();

  constructor(private readonly design: ModuleSet) {}

  /** Undefined for a module to enter, and for what nothing defines. `path` is for messages. */
  of(instance: Instance, path: string): Part | undefined {
    const { type, isGate, connections, parameters, pins } = instance;
    const key = isGate
      ? `${type} ${connections.length}`
      : parameters
        ? `${type} ${[...parameters].join(' ')}`
        : type;
    if (!this.known.has(key)) this.known.set(key, this.defined(instance, path));
    const part = this.known.get(key);
    if (part || this.design.library || this.design.modules.has(type)) return part;

    // The user's library may have an INV too, with other pins.
    if (!this.known.has(` ${key}`)) this.known.set(` ${key}`, standardPart(instance, path));
    const standard = this.known.get(` ${key}`);
    return pins?.every((pin) => standard?.ports.has(pin)) ? standard : undefined;
  }

  private defined(
    { type, isGate, connections, parameters, source }: Instance,
    path: string,
  ): Part | undefined {
    const { library, headers, udps, models, modules } = this.design;
    const udp = udps.get(type);
    if (isGate || udp) {
      // Beside a library, a primitive is logic that has yet to be mapped.
      if (library || connections.length < 2) throw new NotANetlist();
      const cell =
        udp && !isGate ? udpType(udp) : primitiveType(type.toUpperCase() as GateKind, connections.length);
      const startsAtOne = (udp?.startsAtOne && cell.flipFlop && true) || undefined;
      return { type: cell, ports: portsOf(cell), order: [...cell.outputs, ...cell.inputs], startsAtOne };
    }
    const cell = library ? library.cell(type, source, path) : yosysCell(type);
    if (parameters && (cell || modules.has(type))) throw new NotANetlist();
    if (!cell) return models?.get(type);
    return {
      type: cell,
      ports: library ? libraryPorts(library, cell) : portsOf(cell),
      order: headers?.get(type),
    };
  }
}

/** Whether a vendor's tools know this cell without a definition. */
export function isStandard(type: string): boolean {
  return Boolean(gtechCell(type) ?? xilinxCell(type, (name) => (name === 'INIT' ? 0n : undefined)));
}

function standardPart({ type, parameters, source }: Instance, path: string): Part | undefined {
  if (!isStandard(type)) return undefined;
  const generic = gtechCell(type);
  const cell = generic ? { type: generic } : xilinxCell(type, (name) => valueOf(parameters?.get(name)));
  if (!cell || parameters?.has('')) {
    throw new InputError(
      printable(`${source}: the ${type} of instance ${path} needs its table by name, as in #(.INIT(4'h8)).`),
    );
  }
  return { type: cell.type, ports: portsOf(cell.type), startsAtOne: cell.startsAtOne || undefined };
}

function valueOf(text: string | undefined): bigint | string | undefined {
  if (text === undefined || text.startsWith('"')) return text?.slice(1, -1);
  const [, base = 'd', digits] =
    /^(?:\d*'([bodh]))?([\da-f]+)$/.exec(text.toLowerCase().replaceAll('_', '')) ?? [];
  if (/^1'[bh]x$/.test(text)) return undefined;
  try {
    return BigInt(`${{ b: '0b', o: '0o', d: '', h: '0x' }[base]}${digits}`);
  } catch {
    throw new NotANetlist();
  }
}
