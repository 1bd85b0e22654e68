// What `prove` and `selftest` start from.
import { type CircuitOptions, prepareCircuit, type PreparedCircuit } from '../../campaign/jobs/prepare.js';
import { InputError } from '../../base/errors.js';
import type { Hooks } from '../../base/hooks.js';
import { Warnings } from '../../base/warnings.js';
import { type ThreadOptions, withThreads } from '../../base/executor/threads.js';
import { injectedFaults } from '../../gates/faults/list.js';
import type { Fault } from '../../gates/faults/sites.js';
import type { SearchSettings } from './search.js';
import { DEFAULT_SEED } from '../../base/options/common.js';

export interface SearchOptions extends CircuitOptions, ThreadOptions, Hooks {
  /** Seconds for all of SAT; 0 leaves it out. */
  readonly timeLimit?: number;
  /** Seconds for SAT on one fault. */
  readonly satTimeout?: number;
  readonly seed?: number;
}

/** A circuit that is ready for the search. */
export interface Subject {
  readonly prepared: PreparedCircuit;
  /** The fault to inject for each class. */
  readonly faults: readonly Fault[];
  readonly settings: SearchSettings;
  readonly warnings: Warnings;
}

export async function withSubject<Result>(
  name: string,
  options: SearchOptions,
  work: (subject: Subject) => Promise<Result>,
): Promise<Result> {
  const { timeLimit = 60, satTimeout = 10, signal, onProgress, onWarning } = options;
  const seed = options.seed ?? DEFAULT_SEED;
  return withThreads(options, async (executor) => {
    onProgress?.({ stage: 'prepare', done: 0, label: name });
    const prepared = await prepareCircuit(name, options, executor);
    if (prepared.inoperable) throw new InputError(prepared.inoperable);
    const warnings = new Warnings(onWarning);
    warnings.add(...prepared.warnings);
    const report = (done: number, label: string): void => onProgress?.({ stage: 'simulate', done, label });
    const settings = { executor, seed, timeLimit, satTimeout, simulates: true, signal, onProgress: report };
    const faults = injectedFaults(prepared.faults, prepared.pinFaults);
    return work({ prepared, faults, settings, warnings });
  });
}
