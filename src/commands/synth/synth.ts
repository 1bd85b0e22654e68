import { extname } from 'node:path';
import { InputError, printable, quote } from '../../base/errors.js';
import { type ThreadOptions, withThreads } from '../../base/executor/threads.js';
import { formatBench } from '../../gates/export/bench.js';
import type { WrittenNetlist } from '../../gates/export/plain.js';
import { formatVerilog } from '../../gates/export/verilog.js';
import type { Netlist } from '../../gates/netlist/netlist.js';
import { outputFile } from '../../base/io/output-file.js';
import type { CircuitSummary } from '../../campaign/results/circuit-summary.js';
import { describeCircuit } from '../../campaign/jobs/describe.js';
import { type CircuitOptions, prepareModes } from '../../campaign/jobs/prepare.js';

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
  const modes = await withThreads({ threads: 1, signal }, (executor) =>
    prepareModes(circuit, options, executor),
  );
  const [prepared] = modes;
  const warnings = [
    ...new Set(modes.flatMap((mode) => [...mode.warnings, ...(mode.inoperable ? [mode.inoperable] : [])])),
  ];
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
  return { ...describeCircuit(modes), warnings };
}
