import { type Junction, type Logic, not } from './logic.js';
import type { CellType } from './netlist.js';

export type GateKind = 'BUF' | 'NOT' | 'AND' | 'NAND' | 'OR' | 'NOR' | 'XOR' | 'XNOR';

interface GateFamily {
  readonly op: Junction;
  readonly inverted: boolean;
  /** In gate equivalents (a two-input NAND is 1), in the proportions of a typical CMOS library. */
  readonly area: (inputs: number) => number;
}

export const GATES: Readonly<Record<GateKind, GateFamily>> = {
  BUF: { op: 'and', inverted: false, area: () => 1 },
  NOT: { op: 'and', inverted: true, area: () => 2 / 3 },
  AND: { op: 'and', inverted: false, area: (inputs) => (inputs + 2) / 3 },
  NAND: { op: 'and', inverted: true, area: (inputs) => (inputs + 1) / 3 },
  OR: { op: 'or', inverted: false, area: (inputs) => (inputs + 2) / 3 },
  NOR: { op: 'or', inverted: true, area: (inputs) => (inputs + 1) / 3 },
  XOR: { op: 'xor', inverted: false, area: (inputs) => Math.max(1, 2 * (inputs - 1)) },
  XNOR: { op: 'xor', inverted: true, area: (inputs) => Math.max(1, 2 * (inputs - 1)) },
};

export function isGateKind(name: string): name is GateKind {
  return Object.hasOwn(GATES, name);
}

const known = new Map<string, CellType>();

/** A plain gate with pins `I1` … `In` and `Y`. */
export function gate(kind: GateKind, inputs: number): CellType {
  const name = `${kind}${inputs}`;
  let type = known.get(name);
  if (!type) {
    const { op, inverted, area } = GATES[kind];
    const pins = Array.from({ length: inputs }, (_, pin) => pin);
    const joined: Logic = inputs === 1 ? 0 : { op, of: pins };
    type = {
      name,
      inputs: pins.map((pin) => `I${pin + 1}`),
      outputs: ['Y'],
      logic: [inverted ? not(joined) : joined],
      area: area(inputs),
    };
    known.set(name, type);
  }
  return type;
}

/** The plain gate that this function is, reading pins 0, 1, … once each and in order. */
export function gateKindOf(logic: Logic, inputs: number): GateKind | undefined {
  const inverted = typeof logic === 'object' && logic.op === 'not';
  const joined = inverted ? logic.of[0] : logic;
  if (joined === 0 && inputs === 1) return inverted ? 'NOT' : 'BUF';
  if (typeof joined !== 'object' || joined.of.length !== inputs) return undefined;
  if (!joined.of.every((variable, pin) => variable === pin)) return undefined;
  const kinds = ['AND', 'NAND', 'OR', 'NOR', 'XOR', 'XNOR'] as const;
  return kinds.find((kind) => GATES[kind].op === joined.op && GATES[kind].inverted === inverted);
}
