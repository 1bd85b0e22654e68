// Slang makes every port a plain row of bits. Its type, as `$typename` prints it, says what they are.
import type { DraftPort } from '../../netlist/build.js';

export interface PortType {
  readonly width: number;
  readonly signed: boolean;
  readonly isUnpacked?: boolean;
  /** Of a vector of single bits, lowest first. */
  readonly indices?: readonly number[];
  /** Members and elements, named as `.sign` or `[2]`, in the order in which they are declared. */
  readonly parts: readonly PortMember[];
}

interface PortMember {
  readonly name: string;
  readonly lowestBit: number;
  readonly type: PortType;
}

const INTEGER_WIDTHS = new Map(
  Object.entries({ byte: 8, shortint: 16, int: 32, integer: 32, longint: 64, time: 64 }),
);

/** An unpacked port becomes one for each of its elements or members. */
export function portsOfType({ name, nets }: DraftPort, type: PortType): DraftPort[] {
  if (!type.isUnpacked) return [{ name, nets, signed: type.signed, indices: indicesOf(type) }];
  return type.parts.flatMap(({ name: suffix, lowestBit, type }) =>
    portsOfType({ name: name + suffix, nets: nets.slice(lowestBit, lowestBit + type.width) }, type),
  );
}

function indicesOf({ width, indices }: PortType): readonly number[] | undefined {
  return indices ?? (width > 1 ? Array.from({ length: width }, (_, bit) => bit) : undefined);
}

export function parsePortType(typeName: string): PortType {
  let rest = typeName;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    const found = pattern.exec(rest);
    if (found) rest = rest.slice(found[0].length);
    return found;
  };
  const dimensions = (): number[][] =>
    [...(take(/^(\[-?\d+:-?\d+\])*/)?.[0] ?? '').matchAll(/(-?\d+):(-?\d+)/g)].map(([, left, right]) =>
      fromTo(Number(left), Number(right)),
    );
  const skipName = (): unknown => take(/^([\w$]+(\[\d+\])*\.|[\w$]+::)*\w*(\$\d+)?/);

  const aggregate = (kind: string, isUnpacked: boolean): PortType => {
    const members: [string, PortType][] = [];
    while (!take(/^(\}|$)/)) {
      const type = whole();
      members.push([`.${take(/^ ?([^;]*);?/)?.[1]}`, type]);
    }
    skipName();
    if (kind === 'struct') return { ...sideBySide(members), isUnpacked };
    const parts = members.map(([name, type]) => ({ name, type, lowestBit: 0 }));
    return { width: Math.max(...parts.map(({ type }) => type.width)), signed: false, parts };
  };

  const whole = (): PortType => {
    const [, kind, packed, sign] = take(/^(\w*)( packed)?( signed| unsigned)?\{?/) as string[];
    const isSigned = sign ? sign === ' signed' : INTEGER_WIDTHS.has(kind) && kind !== 'time';
    let type: PortType = { width: INTEGER_WIDTHS.get(kind) ?? 1, signed: isSigned, parts: [] };
    if (kind === 'struct' || kind === 'union') type = { ...aggregate(kind, !packed), signed: isSigned };
    if (kind === 'enum') {
      const [, width = 32, signed] = /=-?(\d+)'(s?)/.exec(take(/^[^}]*\}/)?.[0] ?? '') ?? [];
      type = { width: Number(width), signed: signed !== '', parts: [] };
      skipName();
    }
    const isScalar = type.width === 1 && type.parts.length === 0;
    const packedDimensions = dimensions();
    const bits = isScalar ? packedDimensions.pop()?.reverse() : undefined;
    if (bits) type = { ...type, width: bits.length, indices: bits };
    // `logic signed [1:0][2:0]` is signed as a whole, but is printed like an array of signed elements.
    for (const indices of packedDimensions.reverse()) type = arrayOf(type, indices);
    if (take(/^\$/))
      for (const indices of dimensions().reverse()) type = { ...arrayOf(type, indices), isUnpacked: true };
    return type;
  };
  return whole();
}

function fromTo(left: number, right: number): number[] {
  return Array.from({ length: Math.abs(right - left) + 1 }, (_, at) => left + at * Math.sign(right - left));
}

function arrayOf(element: PortType, indices: readonly number[]): PortType {
  return sideBySide(indices.map((index) => [`[${index}]`, element]));
}

/** The first is the highest. */
function sideBySide(items: readonly (readonly [string, PortType])[]): PortType {
  const width = items.reduce((sum, [, type]) => sum + type.width, 0);
  let left = width;
  const parts = items.map(([name, type]) => {
    left -= type.width;
    return { name, type, lowestBit: left };
  });
  return { width, signed: false, parts };
}
