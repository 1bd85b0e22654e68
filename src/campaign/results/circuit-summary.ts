// What `synth` says of a circuit, and summary.json of each.
import type { Operation } from '../../gates/circuit/circuit.js';
import type { FaultCounts } from '../../gates/faults/list.js';
import type { HashedFile } from '../../base/io/files.js';
import type { BlockFigures } from '../../gates/netlist/figures.js';
import { formatOperation } from '../../gates/circuit/arithmetic.js';

export interface CircuitSummary {
  /** As typed. */
  readonly circuit: string;
  readonly top: string;
  readonly operandBits: readonly number[];
  readonly resultBits: number;
  /** Null for a circuit without operands a and b. */
  readonly op: Operation | null;
  /** What decided the operation. Not every result folder says. */
  readonly opReason?: string;
  /** Null for one without a clock. */
  readonly latency: number | null;
  readonly lanes: number;
  readonly signed: boolean;
  readonly signedReason: string;
  /** Null for a circuit without operands a and b. */
  readonly exact: boolean | null;
  /** Only if its results have nothing to do with exact arithmetic: the likely cause, in sentences. */
  readonly unrelated?: string;
  readonly checkedExhaustively: boolean;
  readonly inexactExample: {
    readonly operands: readonly string[];
    readonly result: string;
    readonly expected: string;
  } | null;
  readonly cells: number;
  readonly area: number;
  /** Among the cells. */
  readonly flipFlops: number;
  readonly areaUnit: 'GE' | 'lib';
  readonly depth: number;
  readonly faults: FaultCounts;
  readonly blocks: readonly BlockFigures[];
  readonly inputs: readonly HashedFile[];
}

export function shapeOf({ op, operandBits, resultBits, lanes, latency }: CircuitSummary): string {
  const operands = op ? formatOperation(op, operandBits.map(BigInt)) : operandBits.join(' and ');
  return `${operands} -> ${resultBits}${lanes > 1 ? `, ${lanes} lanes` : ''}${latency === null ? '' : `, latency ${latency}`}`;
}

export function signednessOf({ signed, signedReason }: CircuitSummary): string {
  return `${signed ? 'signed' : 'unsigned'}: ${signedReason}`;
}
