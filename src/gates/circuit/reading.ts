// Finds what a circuit computes, and whether it is signed, as far as nobody has said.
import { type Circuit, declaredSigned, type Lane, type Operation, resultWidth } from './circuit.js';
import { bestFit, fitOf, isBiased, Probe, type Reading, type Responses, UNRELATED } from './probe.js';
import type { WiredCircuit } from './wire.js';

export type Decided<Value> = readonly [value: Value, reason: string];

/** What a flag or the design file says. */
export interface Stated {
  readonly op?: Decided<Operation>;
  readonly signed?: Decided<boolean>;
}

export interface ReadCircuit {
  readonly circuit: Circuit;
  readonly opReason: string;
  readonly signedReason: string;
}

const NO_OPERANDS = 'it has no operands a and b';
const CLOSER = 'that reading is closer to exact arithmetic';
/** Three buses can be many things, so a MAC must fit well. */
const MAC_MISFIT = 0.25;

export function findReading(wired: WiredCircuit, stated: Stated): ReadCircuit {
  const circuit = wired.op ? wired : (asMac(wired) ?? wired);
  const given = stated.signed ?? portSignedness(circuit);
  if (!circuit.op) {
    const [signed, signedReason] = given ?? [false, NO_OPERANDS];
    return { circuit: { ...circuit, signed }, opReason: NO_OPERANDS, signedReason };
  }
  const trials = new Probe(circuit).trials();
  const [op, opReason] =
    stated.op ??
    (wired.op === 'mac' ? ['mac', 'its lanes have an addend'] : closestOperation(circuit, trials));
  const [signed, signedReason] = given ?? closerSignedness(circuit, trials, op);
  const hasBorrow =
    op === 'sub' && circuit.lanes[0].operands.every(({ length }) => length < resultWidth(circuit));
  return {
    circuit: { ...circuit, op, signed, ...(hasBorrow && { signedResult: true }) },
    opReason,
    signedReason,
  };
}

/** Those that fit the circuit's operands and what is stated, the usual one first. */
export function readingsOf({ lanes }: WiredCircuit, { op, signed }: Stated): Reading[] {
  const ops: Operation[] = op ? [op[0]] : lanes[0].operands.length === 3 ? ['mac'] : ['mul', 'add', 'sub'];
  return ops.flatMap((op) => (signed ? [signed[0]] : [false, true]).map((signed) => ({ op, signed })));
}

/** The input bits of a lane's first operand, port by port. */
export function portsIn({ netlist, lanes }: WiredCircuit): number[][] {
  const word = new Set(lanes[0].operands[0]);
  return netlist.inputPorts
    .map(({ bits }) => bits.filter((bit) => word.has(bit)))
    .filter(({ length }) => length > 0);
}

/** Whether the result is one port, or a part of one. */
export function hasOneResult({ netlist, lanes }: WiredCircuit): boolean {
  const [bits] = lanes[0].terms;
  return netlist.outputPorts.some(
    (port) => port.bits.includes(bits[0]) && port.bits.includes(bits[bits.length - 1]),
  );
}

/** Of three buses, the addend may be any. */
function asMac(wired: WiredCircuit): WiredCircuit | undefined {
  const buses = portsIn(wired);
  const isCandidate = buses.length === 3 && buses.every(({ length }) => length > 1) && hasOneResult(wired);
  if (!isCandidate || (!wired.clocking && wired.netlist.cells.some(({ type }) => type.flipFlop)))
    return undefined;
  for (const addend of [2, 0, 1]) {
    const lane: Lane = { ...wired.lanes[0], operands: [...buses.toSpliced(addend, 1), buses[addend]] };
    const mac: WiredCircuit = { ...wired, lanes: [lane], op: 'mac' };
    if (bestFit(new Probe(mac).trials(), readingsOf(mac, {})).misfit < MAC_MISFIT) return mac;
  }
  return undefined;
}

function portSignedness(circuit: WiredCircuit): Decided<boolean> | undefined {
  return declaredSigned(circuit).every(Boolean) ? [true, 'its ports are declared signed'] : undefined;
}

/** In either signedness, so that a wrong one does not also spoil this choice. */
function closestOperation(circuit: WiredCircuit, trials: readonly Responses[]): Decided<Operation> {
  const readings = readingsOf(circuit, {});
  const { reading, misfit } = bestFit(trials, readings);
  return misfit < UNRELATED
    ? [reading.op, 'its results are closest to that operation']
    : [readings[0].op, 'the default, as no operation fits its results well'];
}

function closerSignedness(
  circuit: WiredCircuit,
  trials: readonly Responses[],
  op: Operation,
): Decided<boolean> {
  const [unsigned, signed] = [false, true].map((signed) => fitOf(trials, { op, signed }));
  // Signed products are smaller, and so closer to results that are far too small.
  if (signed.misfit >= UNRELATED && isBiased(trials, unsigned.reading)) return [false, CLOSER];
  if (signed.distance !== unsigned.distance) return [signed.distance < unsigned.distance, CLOSER];
  const result = circuit.lanes[0].terms[0][0];
  const isDeclared =
    declaredSigned(circuit).includes(true) ||
    circuit.netlist.outputPorts.some(({ signed, bits }) => signed && bits.includes(result));
  return [isDeclared, `both readings fit alike, and ${isDeclared ? 'a' : 'no'} port is declared signed`];
}
