import { MAX_RESULT_BITS, resultWidth } from '../../gates/circuit/circuit.js';
import { InputError } from '../../base/errors.js';
import { checkHeap } from '../../base/memory.js';
import { checkHardening, type HardeningRequest } from '../../gates/metrics/hardening.js';
import type { Golden } from '../../gates/metrics/sums.js';
import type { PreparedCircuit } from './prepare.js';

/** In bytes, with the netlist's share, and room to spare. */
const HEAP_PER_FAULT = 700;

/** Refuses a circuit that can be described, but not put through these campaigns. */
export function admit(
  { name, circuit, faults, inoperable }: PreparedCircuit,
  requests: readonly HardeningRequest[],
  golden: Golden,
): void {
  if (inoperable) throw new InputError(inoperable);
  checkHeap(faults.faults.length * HEAP_PER_FAULT, `A campaign on ${name}`);
  const width = resultWidth(circuit);
  if (width > MAX_RESULT_BITS) {
    throw new InputError(
      `${name}: its result has ${width} bits, and a campaign takes up to ${MAX_RESULT_BITS}. Name a narrower result in a design file.`,
    );
  }
  for (const request of requests) checkHardening(request, circuit, name);
  if (golden === 'exact' && !circuit.op)
    throw new InputError(
      `${name} cannot take --golden exact: it has no operands a and b. Leave the flag out.`,
    );
}
