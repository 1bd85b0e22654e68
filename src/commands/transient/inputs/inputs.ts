// What drives the cut circuit: as vectors for simulation, and as statistics for the analytic method.
import { type Circuit, signatureOf } from '../../../gates/circuit/circuit.js';
import { InputError, quote } from '../../../base/errors.js';
import type { HashedFile } from '../../../base/io/files.js';
import { MAX_PAIRS } from '../../../gates/workload/limits.js';
import { BUNDLED_TRACES, loadWorkloads } from '../../../gates/workload/load.js';
import type { LoadedWorkload } from '../../../gates/workload/workload.js';
import type { CutCircuit } from '../cut.js';
import { type Patterns, statisticsOf } from '../patterns.js';
import type { InputStatistics } from '../problem.js';
import { redrawn, withProbabilities, wired, withStates } from './batches.js';
import { chainOf } from './chain.js';
import { type GivenOptions, givenStatistics, isGiven } from './given.js';
import { loadNamed, type NamedInput, type NamedOptions } from './named.js';
import { isGenerated } from '../../../gates/workload/generate.js';
import { integerOperands, withoutAddend } from '../../../gates/numbers/operands.js';
import { nodeOf } from '../../../gates/graph/literal.js';

export interface InputOptions extends GivenOptions, NamedOptions {
  readonly trace: string;
  readonly warn: (warning: string) => void;
}

export interface Vectors {
  readonly batches: Iterable<Patterns>;
  readonly size: number;
  /** Whether they are a random part of all that could come. */
  readonly isSample: boolean;
  /** The share of the trace's operations that `pairs` kept. */
  readonly coverage: number;
  readonly files: readonly HashedFile[];
}

/** These drive all inputs and flip-flops alike, and know nothing of operands. */
export const isUniform = (trace: string): boolean => /^(exhaustive|random(:|::.*)?)$/.test(trace);

export async function inputStatistics(
  circuit: Circuit,
  cut: CutCircuit,
  options: InputOptions,
): Promise<{ statistics: InputStatistics; files: readonly HashedFile[] }> {
  if (isUniform(options.trace)) {
    const given = await uniformOrGiven(circuit, cut, options);
    // Refuses correlations that contradict each other.
    chainOf(given.statistics, cut.inputNames);
    return given;
  }
  const { batches, files } = await inputVectors(circuit, cut, options);
  return { statistics: statisticsOf(batches, cut.network.inputs), files };
}

export async function inputVectors(
  circuit: Circuit,
  cut: CutCircuit,
  options: InputOptions,
): Promise<Vectors> {
  const { trace } = options;
  if (isUniform(trace)) return uniformVectors(circuit, cut, options);
  if (isGiven(options)) {
    throw new InputError(
      `${quote(trace)} has probabilities of its own. Leave out --trace, or --probability, --correlation and --statistics.`,
    );
  }
  const wiring = { inputs: cut.network.inputs, fixed: fixedInputs(circuit) };
  const hasFlipFlops = wiring.inputs > circuit.netlist.inputs.length;
  const settled = (batches: Iterable<Patterns>): Iterable<Patterns> =>
    hasFlipFlops && circuit.clocking ? withStates(batches, circuit) : batches;

  if (circuit.op || (isGenerated(trace) && (circuit.clocking || !hasFlipFlops))) {
    const [loaded] = await loadWorkloads(trace, [signatureOf(circuit)], options);
    const lanes = circuit.lanes.map(({ operands }) => operands);
    return described(loaded, settled(wired(loaded.workload, { ...wiring, lanes })), options);
  }
  if (isGenerated(trace) || BUNDLED_TRACES.includes(trace)) {
    throw new InputError(
      `${quote(trace)} needs a circuit with operands a and b. Name them in a design file, with the clock if there is one, or use random, random::COUNT or exhaustive.`,
    );
  }
  const named = namedInputs(circuit, cut);
  const loaded = await loadNamed(trace, named, cut.inputNames, options);
  const lanes = [[named.flatMap(({ bits }) => bits)]];
  return described(loaded, settled(wired(loaded.workload, { ...wiring, lanes })), options);
}

function uniformOrGiven(
  circuit: Circuit,
  cut: CutCircuit,
  options: InputOptions,
): ReturnType<typeof givenStatistics> {
  if (options.pairs !== undefined || options.swap)
    throw new InputError(
      `--pairs and --swap are for operands, and ${options.trace} drives all inputs alike. Leave them out.`,
    );
  if (options.signals !== undefined || options.scope !== undefined)
    throw new InputError('--signals and --scope are for a VCD file. Give it with --trace.');
  return givenStatistics(options, cut.inputNames, fixedInputs(circuit));
}

async function uniformVectors(circuit: Circuit, cut: CutCircuit, options: InputOptions): Promise<Vectors> {
  const { inputs } = cut.network;
  const { statistics, files } = await uniformOrGiven(circuit, cut, options);
  const [isRead, fixed, free] = [inputsRead(cut), new Map<number, boolean>(), new Array<number>()];
  for (const { first, second } of statistics.pairs) isRead.add(first).add(second);
  statistics.probabilities.forEach((probability, input) => {
    if (isRead.has(input) && probability > 0 && probability < 1) free.push(input);
    else fixed.set(input, probability === 1);
  });
  if (options.trace === 'exhaustive' && 2 ** free.length > MAX_PAIRS) {
    throw new InputError(
      `exhaustive takes up to ${Math.log2(MAX_PAIRS)} bits, and ${free.length} inputs and flip-flops vary here. Use random, or random::COUNT for a larger sample.`,
    );
  }
  const [loaded] = await loadWorkloads(
    options.trace,
    [integerOperands([Math.max(1, free.length)], false)],
    options,
  );
  const batches = wired(loaded.workload, { inputs, lanes: [[free]], fixed });
  const { size } = loaded.workload;
  const vectors = { batches, size, isSample: size < 2 ** free.length, coverage: 1, files };
  if (!isGiven(options)) return vectors;

  const chain = chainOf(statistics, cut.inputNames);
  let isWarned = false;
  const onClamp = (): void => {
    if (!isWarned)
      options.warn('The vectors meet these input correlations only roughly. Give a trace to be exact.');
    isWarned = true;
  };
  return {
    ...vectors,
    batches: vectors.isSample
      ? redrawn(batches, chain, onClamp, options.seed)
      : withProbabilities(batches, chain, onClamp),
  };
}

function described(
  loaded: LoadedWorkload,
  batches: Iterable<Patterns>,
  { trace, warn }: InputOptions,
): Vectors {
  const { workload, coverage, sha256, warnings } = loaded;
  warnings.forEach((warning) => warn(warning));
  // A MAC's addends are drawn, unless the file has them; like `run`, this takes them for part of the workload.
  const operands = withoutAddend(workload.signature).length;
  const bits = /^random:(\d+)/.exec(trace)?.[1];
  const isSample = bits !== undefined && workload.size < 2 ** (operands * Number(bits));
  return { batches, size: workload.size, isSample, coverage, files: sha256 ? [{ file: trace, sha256 }] : [] };
}

/** Ties, the clock, and what the setup and the steps leave. */
function fixedInputs({ ties, clocking }: Circuit): Map<number, boolean> {
  const clock = clocking?.clock.map((bit) => [bit, false] as const) ?? [];
  return new Map([
    ...ties,
    ...clock,
    ...[...(clocking?.setup ?? []), ...(clocking?.steps ?? [])].flatMap((cycle) => [...cycle]),
  ]);
}

/** Leaves out clocks, and inputs that go nowhere. */
function inputsRead({ network: { gates, outputs, inputs } }: CutCircuit): Set<number> {
  const read = [...gates.flatMap(({ x, y }) => [x, y]), ...outputs].map((literal) => nodeOf(literal) - 1);
  return new Set(read.filter((input) => input >= 0 && input < inputs));
}

/** What a trace must have. Flip-flops follow from the inputs where a design file says how. */
function namedInputs(circuit: Circuit, cut: CutCircuit): NamedInput[] {
  const { netlist, clocking } = circuit;
  const [fixed, isRead] = [fixedInputs(circuit), inputsRead(cut)];
  const ports = netlist.inputPorts.flatMap(({ name, bits }) => {
    const free = bits.filter((bit) => !fixed.has(bit));
    if (free.length === bits.length) return { name, bits };
    return free.map((bit) => ({ name: cut.inputNames[bit], bits: [bit] }));
  });
  const flipFlops = cut.inputNames
    .map((name, input) => ({ name, bits: [input] }))
    .slice(netlist.inputs.length);
  return clocking
    ? ports
    : [...ports, ...flipFlops].filter(({ bits }) => bits.some((bit) => isRead.has(bit)));
}
