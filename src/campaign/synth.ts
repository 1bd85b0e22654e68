import { extname } from 'node:path';
import { InputError, printable, quote } from '../errors.js';
import { type ThreadOptions, withThreads } from '../executor/threads.js';
import { formatBench } from '../export/bench.js';
import type { WrittenNetlist } from '../export/plain.js';
import { formatVerilog } from '../export/verilog.js';
import type { Netlist } from '../netlist/netlist.js';
import { outputFile } from '../output-file.js';
import type { CircuitSummary } from '../results/circuit-summary.js';
import { describeCircuit } from './describe.js';
import { type CircuitOptions, prepareCircuit } from './prepare.js';

export interface SynthOptions extends CircuitOptions, Pick<ThreadOptions, 'signal'> {
  /** A `.bench` or `.v` file to write the netlist to. */
  readonly out?: string;
}

export interface SynthResult extends CircuitSummary {
  readonly warnings: readonly string[];
}

const WRITERS: Readonly<Record<string, ((netlist: Netlist) => WrittenNetlist) | undefined>> = {
  '.bench': formatBench,
  '.v': formatVerilog,
};

/** Synthesizes one circuit and describes it, as `faultmeter synth` does. */
export async function synth(circuit: string, options: SynthOptions = {}): Promise<SynthResult> {
  const { out, signal } = options;
  const write = WRITERS[extname(out ?? '').toLowerCase()];
  if (out !== undefined && !write) {
    throw new InputError(`--out ${quote(out)}: end the name in ${Object.keys(WRITERS).join(' or ')}.`);
  }
  const file = outputFile(out);
  const prepared = await withThreads({ threads: 1, signal }, (executor) =>
    prepareCircuit(circuit, options, executor),
  );
  const warnings = [...prepared.warnings];
  if (prepared.inoperable) warnings.push(prepared.inoperable);
  if (file && write) {
    const { text, addedGates } = write(prepared.circuit.netlist);
    file.spare(prepared.files);
    file.write(text);
    if (addedGates > 0) {
      warnings.push(
        `${printable(file.path)} has ${addedGates} more gates than the circuit has cells, and so more faults: its format lacks some of the cells or connections.`,
      );
    }
  }
  return { ...describeCircuit(prepared), warnings };
}
