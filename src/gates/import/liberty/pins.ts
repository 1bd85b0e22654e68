// A Liberty cell's pins, with its buses and bundles taken apart.
import { type Group, groupsOf } from './syntax.js';

export interface Pin {
  /** `D[3]` in a bus. */
  readonly name: string;
  /** Its own, and those of its bus or bundle. */
  readonly attributes: ReadonlyMap<string, string>;
  /** The bus or bundle that it is in, and its place there. In a bus, the lowest index comes first. */
  readonly member?: { readonly of: string; readonly at: number };
}

/** What an instance connects: one pin, or a bus. */
export interface CellPort {
  readonly name: string;
  readonly direction: 'input' | 'output' | 'power';
  /** As its `CellType` names them, from the right end of a bus to the left. */
  readonly pins: readonly string[];
}

const MAX_BUS_BITS = 4096;

export function pinsOf(cell: Group): Pin[] {
  return groupsOf(cell, 'pin', 'bus', 'bundle').flatMap((group) =>
    group.names.flatMap((name) => pinsIn(group, name, cell)),
  );
}

export function portsOf(cell: Group): CellPort[] {
  return groupsOf(cell, 'pin', 'bus', 'bundle', 'pg_pin').flatMap((group) =>
    group.names.flatMap((name): CellPort[] => {
      if (group.kind === 'pg_pin') return [{ name, direction: 'power', pins: [name] }];
      const pins = pinsIn(group, name, cell);
      if (group.kind !== 'bus') return pins.flatMap((pin) => portOf(pin.name, pin, [pin.name]));
      return portOf(name, pins[0], pins.map((pin) => pin.name).reverse());
    }),
  );
}

function portOf(name: string, pin: Pin | undefined, pins: readonly string[]): CellPort[] {
  const direction = pin?.attributes.get('direction');
  if (direction === 'input' || direction === 'output') return [{ name, direction, pins }];
  if (direction !== 'inout') return [];
  return [{ name, direction: pin?.attributes.has('function') ? 'output' : 'power', pins }];
}

function pinsIn(group: Group, name: string, cell: Group): Pin[] {
  if (group.kind === 'pin') return [{ name, attributes: group.attributes }];
  const own = new Map(
    groupsOf(group, 'pin').flatMap(({ names, attributes }) =>
      names.flatMap(expanded).map((pin) => [pin, attributes] as const),
    ),
  );
  const members =
    group.kind === 'bus'
      ? busPins(group, name, cell)
      : (group.attributes.get('members')?.split(' ') ?? [...own.keys()]);
  const lowest = Math.min(...members.map(indexOf));
  return members.map((member, at) => ({
    name: member,
    attributes: new Map([...group.attributes, ...(own.get(member) ?? [])]),
    member: { of: name, at: group.kind === 'bus' ? indexOf(member) - lowest : at },
  }));
}

const indexOf = (pin: string): number => Number(/(\d+)\]$/.exec(pin)?.[1]);

/** From left to right. */
function busPins(bus: Group, name: string, cell: Group): string[] {
  const type = groupsOf(cell, 'type').find(({ names }) => names[0] === bus.attributes.get('bus_type'));
  if (!type) return groupsOf(bus, 'pin').flatMap(({ names }) => names.flatMap(expanded));
  const [width = '1', from, to] = ['bit_width', 'bit_from', 'bit_to'].map((key) => type.attributes.get(key));
  if (from !== undefined || to !== undefined) return expanded(`${name}[${from ?? 0}:${to ?? 0}]`);
  const pins = expanded(`${name}[0:${Number(width) - 1}]`);
  return type.attributes.get('downto') === 'true' ? pins.reverse() : pins;
}

/** `D[1:0]` is `D[1]` and `D[0]`. */
function expanded(name: string): string[] {
  const range = /^(.*)\[(\d+):(\d+)\]$/.exec(name);
  if (!range) return [name];
  const [from, to] = [Number(range[2]), Number(range[3])];
  const length = Math.min(Math.abs(to - from) + 1, MAX_BUS_BITS);
  return Array.from({ length }, (_, at) => `${range[1]}[${from + at * Math.sign(to - from)}]`);
}
