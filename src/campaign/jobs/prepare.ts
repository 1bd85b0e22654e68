import { type Circuit, signatureOf } from '../../gates/circuit/circuit.js';
import type { Diagnosis } from '../../gates/circuit/diagnose.js';
import { type Decided, findReading, type Stated } from '../../gates/circuit/reading.js';
import { InputError, printable } from '../../base/errors.js';
import type { Executor } from '../../base/executor/task.js';
import { type FaultList, type PinFaults, uncollapsed } from '../../gates/faults/list.js';
import { resolveListed } from '../../gates/faults/listed.js';
import { select, type Selection } from '../../gates/faults/select.js';
import { type FaultModelName, Sites } from '../../gates/faults/sites.js';
import type { HashedFile } from '../../base/io/files.js';
import { importCircuit, type ImportedCircuit, type ImportOptions } from '../../gates/import/load.js';
import { cached } from '../../gates/import/yosys/cache.js';
import { type Yosys, YOSYS } from '../../gates/import/yosys/run.js';
import type { SampleFrame } from '../../gates/metrics/estimates.js';
import { randomRows } from '../../gates/workload/random.js';
import { universeOf } from '../../gates/sim/universe.js';
import { doubtsAbout } from './doubts.js';
import { checkExactness, type Exactness } from './exactness.js';
import { type FaultFreeRunner, faultFreeRunnerOf } from './simulate.js';
import { modelNamed, type FaultModel } from '../../gates/faults/models.js';

export interface CircuitOptions extends ImportOptions, Selection {
  /** By default the design file decides, else the ports, else the circuit's results. */
  readonly signed?: boolean;
  /** False keeps every fault on its own. */
  readonly collapse?: boolean;
  readonly pinFaults?: PinFaults;
  /** In seconds. */
  readonly synthesisTimeout?: number;
}

/** A circuit, and all that can be said of it without a workload. */
export interface PreparedCircuit {
  /** As typed. */
  readonly name: string;
  readonly circuit: Circuit;
  readonly opReason: string;
  readonly signedReason: string;
  readonly exactness: Exactness;
  /** If its results have nothing to do with exact arithmetic: the likely cause. */
  readonly unrelated?: string;
  readonly faults: FaultList;
  /** If those are a sample. */
  readonly sample?: SampleFrame;
  readonly pinFaults: PinFaults;
  readonly runFaultFree: FaultFreeRunner;
  /** Why its faults cannot be simulated yet: nothing says how to clock it, or its result never changes. */
  readonly inoperable?: string;
  readonly files: readonly HashedFile[];
  readonly warnings: readonly string[];
}

/** The faults that users' lists hold. */
const LISTED_MODEL: FaultModelName = 'stuck-at';

const SYNTHESIS_SECONDS = 600;
/** Timers count milliseconds in 32 bits. */
const MAX_SECONDS = 2_000_000;

export async function prepareCircuit(
  name: string,
  options: CircuitOptions,
  executor: Executor,
  model: FaultModelName = 'stuck-at',
): Promise<PreparedCircuit> {
  const { pinFaults = 'pin', synthesisTimeout = SYNTHESIS_SECONDS } = options;

  const imported = await importCircuit(name, options, cached(yosysOn(executor, name, synthesisTimeout)));
  const faults = select(faultsOf(imported, modelNamed(model), options, name), options, name);
  const { circuit: wired, files, unclocked } = imported;
  let runFaultFree = faultFreeRunnerOf(wired, executor);
  // Planning refuses a circuit with too many cycles, on which the search for its reading would take hours.
  if (wired.op && wired.clocking)
    await runFaultFree(randomRows(signatureOf({ ...wired, signed: false }), { count: 1, seed: 1 }));
  const stated = statedOf(options, imported);
  const reading = findReading(wired, stated);
  const { circuit } = reading;
  if (circuit.op !== wired.op || circuit.signedResult) runFaultFree = faultFreeRunnerOf(circuit, executor);
  const exactness = await checkExactness(circuit, runFaultFree);
  const diagnosis: Diagnosis =
    exactness.exact || unclocked
      ? { kind: 'plausible' }
      : (await import('../../gates/circuit/diagnose.js')).diagnose(circuit, stated, exactness.isConstant);
  const warnings = [...imported.warnings, ...doubtsAbout(printable(name), circuit, exactness, diagnosis)];
  if (imported.listed && model !== LISTED_MODEL)
    warnings.push(
      `${printable(name)}: its list of stuck-at faults does not apply to ${modelNamed(model).plural}. All gates are flipped.`,
    );
  const { kind, advice } = diagnosis;
  const inoperable =
    kind === 'constant'
      ? `${printable(name)}: its result never changes, whatever the operands. ${advice}`
      : unclocked;
  const unrelated = {
    constant: `Its result never changes. ${advice}`,
    unrelated: advice,
    plausible: undefined,
  }[kind];
  return {
    name,
    ...reading,
    exactness,
    unrelated,
    faults,
    pinFaults,
    runFaultFree,
    inoperable,
    files,
    warnings,
  };
}

function faultsOf(
  { circuit, listed, findNet }: ImportedCircuit,
  model: FaultModel,
  { collapse = true, pinFaults = 'pin' }: CircuitOptions,
  name: string,
): FaultList {
  const sites = new Sites(circuit.netlist);
  if (listed && model.name === LISTED_MODEL) return resolveListed(listed, sites, findNet);
  const universe = universeOf(circuit, sites, model.name);
  if (universe.length === 0) {
    throw new InputError(
      `${name} has no gate or flip-flop to flip. Leave --fault-model out for its ports' faults.`,
    );
  }
  return collapse ? model.collapse(sites, universe, pinFaults) : uncollapsed(sites, universe);
}

function yosysOn(executor: Executor, name: string, seconds: number): Yosys {
  return async (job) => {
    const timeout = AbortSignal.timeout(Math.ceil(1000 * Math.min(seconds, MAX_SECONDS)));
    try {
      return await executor.run(YOSYS, job, timeout);
    } catch (error) {
      if (!timeout.aborted) throw error;
      throw new InputError(
        `${name}: synthesis was stopped after ${seconds} s. Look for an endless loop, give a netlist, or raise --synthesis-timeout.`,
      );
    }
  };
}

function statedOf(asked: CircuitOptions, designed: ImportedCircuit): Stated {
  const decided = <Value>(flag: string, byFlag?: Value, byFile?: Value): Decided<Value> | undefined => {
    if (byFlag !== undefined) return [byFlag, `${flag} was given`];
    return byFile === undefined ? undefined : [byFile, 'the design file says so'];
  };
  return {
    op: decided('--op', asked.op, designed.op),
    signed: decided(asked.signed ? '--signed' : '--unsigned', asked.signed, designed.signed),
  };
}
