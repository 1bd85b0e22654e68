import type { Netlist } from '../netlist/netlist.js';
import { type NumberType, integerType } from '../numbers/formats.js';
import { type Signature, integerOperands } from '../numbers/operands.js';

/** One operation's way through the circuit. Bits are positions in the netlist's inputs or outputs, lowest first. */
export interface Lane {
  readonly operands: readonly (readonly number[])[];
  /** The result is the sum of the terms and the offset, modulo the width of the first term. */
  readonly terms: readonly (readonly number[])[];
  readonly offset: bigint;
}

/** How each operation runs on a circuit with flip-flops, from their initial values. */
export interface Clocking {
  /** The input bits that carry the clock. */
  readonly clock: readonly number[];
  /** For each cycle before the operands come, the inputs that change. */
  readonly setup: readonly ReadonlyMap<number, boolean>[];
  /** The cycles for which the operands are held before the result is read. */
  readonly latency: number;
}

export const OPERATIONS = ['mul', 'add', 'sub', 'mac'] as const;
export type Operation = (typeof OPERATIONS)[number];

/** A netlist, and how to operate it. */
export interface Circuit {
  readonly netlist: Netlist;
  /** All of the same widths. */
  readonly lanes: readonly Lane[];
  /** What it should compute; null if its inputs are one word that is not a and b. */
  readonly op: Operation | null;
  readonly clocking?: Clocking;
  /** The input bits that have one value throughout. */
  readonly ties: ReadonlyMap<number, boolean>;
  readonly signed: boolean;
  /** The result is signed whatever the operands are, as a difference with its borrow is. */
  readonly signedResult?: true;
  /** The output bits of a safety mechanism. An operation is flagged if any of them is 1. */
  readonly alarms?: readonly number[];
  /** The mechanism's instances, as paths for `matcherFor`. */
  readonly mechanisms?: readonly string[];
  /** The output bits that nobody depends on. */
  readonly ignored?: readonly number[];
}

export const MAX_RESULT_BITS = 128;
/** Of the setup, and of the latency. */
export const MAX_CYCLES = 1000;

export function resultWidth({ lanes }: Pick<Circuit, 'lanes'>): number {
  return lanes[0].terms[0].length;
}

export function isResultSigned({ signed, signedResult }: Circuit): boolean {
  return signedResult ?? signed;
}

/** For each operand, whether its port is declared `signed`. */
export function declaredSigned({ netlist, lanes }: Pick<Circuit, 'netlist' | 'lanes'>): boolean[] {
  return lanes[0].operands.map((bits) =>
    netlist.inputPorts.some((port) => port.signed && bits.every((bit) => port.bits.includes(bit))),
  );
}

export function signatureOf({ lanes, signed }: Circuit): Signature {
  return integerOperands(
    lanes[0].operands.map(({ length }) => length),
    signed,
  );
}

export function resultTypeOf(circuit: Circuit): NumberType {
  return integerType(resultWidth(circuit), isResultSigned(circuit));
}
