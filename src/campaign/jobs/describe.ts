import { signatureOf, resultWidth } from '../../gates/circuit/circuit.js';
import { areaOf, blocksOf, depthOf } from '../../gates/netlist/figures.js';
import { flipFlopsOf } from '../../gates/netlist/netlist.js';
import type { CircuitSummary } from '../results/circuit-summary.js';
import type { PreparedCircuit } from './prepare.js';
import { widthsOf } from '../../gates/numbers/operands.js';

export function describeCircuit({
  name,
  circuit,
  opReason,
  signedReason,
  exactness,
  unrelated,
  faults,
  files,
}: PreparedCircuit): CircuitSummary {
  const { netlist } = circuit;
  const { exact, exhaustive, mismatch } = exactness;
  return {
    circuit: name,
    top: netlist.name,
    operandBits: widthsOf(signatureOf(circuit)),
    resultBits: resultWidth(circuit),
    op: circuit.op,
    opReason,
    latency: circuit.clocking?.latency ?? null,
    lanes: circuit.lanes.length,
    signed: circuit.signed,
    signedReason,
    exact,
    ...(unrelated && { unrelated }),
    checkedExhaustively: exhaustive,
    inexactExample: mismatch
      ? {
          operands: mismatch.operands.map(String),
          result: String(mismatch.result),
          expected: String(mismatch.expected),
        }
      : null,
    cells: netlist.cells.length,
    area: areaOf(netlist.cells),
    flipFlops: flipFlopsOf(netlist).length,
    areaUnit: netlist.areaUnit,
    depth: depthOf(netlist),
    faults: { total: faults.members.length, simulated: faults.faults.length },
    blocks: blocksOf(netlist),
    inputs: files,
  };
}
