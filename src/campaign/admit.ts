import { wrapsAround } from '../circuit/arithmetic.js';
import { type Circuit, MAX_RESULT_BITS, operandFormat, resultWidth } from '../circuit/circuit.js';
import { InputError } from '../errors.js';
import { checkHeap } from '../memory.js';
import { checkHardening, type HardeningRequest } from '../metrics/hardening.js';
import type { Golden } from '../metrics/sums.js';
import type { PreparedCircuit } from './prepare.js';

/** In bytes, with the netlist's share, and room to spare. */
const HEAP_PER_FAULT = 700;

/** Refuses a circuit that can be described, but not put through these campaigns. */
export function admit(
  { name, circuit, faults, unclocked }: PreparedCircuit,
  requests: readonly HardeningRequest[],
  golden: Golden,
): void {
  if (unclocked) throw new InputError(unclocked);
  checkHeap(faults.faults.length * HEAP_PER_FAULT, `A campaign on ${name}`);
  const width = resultWidth(circuit);
  if (width > MAX_RESULT_BITS) {
    throw new InputError(
      `${name}: its result has ${width} bits, and a campaign takes up to ${MAX_RESULT_BITS}. Name a narrower result in a design file.`,
    );
  }
  for (const request of requests) checkHardening(request, circuit, name);
  if (golden === 'exact' && !holdsExactResults(circuit)) {
    const why = circuit.op
      ? `its ${width} result bits cannot hold every exact result`
      : 'it has no operands a and b';
    throw new InputError(`${name} cannot take --golden exact: ${why}. Leave the flag out.`);
  }
}

function holdsExactResults(circuit: Circuit): boolean {
  const [format, width] = [operandFormat(circuit), resultWidth(circuit)];
  if (circuit.op === 'mul') return width >= format.widths[0] + format.widths[1];
  return circuit.op !== null && wrapsAround(circuit.op, format, width);
}
