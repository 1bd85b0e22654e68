// Cuts a simulation into tasks, and merges their results in an order that no number of threads changes.
import type { Circuit } from '../../gates/circuit/circuit.js';
import { inOrder, keepingBusy } from '../../base/executor/order.js';
import { share, type Shared } from '../../base/executor/shared.js';
import type { Executor } from '../../base/executor/task.js';
import type { Fault } from '../../gates/faults/sites.js';
import type { Hardening } from '../../gates/metrics/hardening.js';
import type { Golden, RedMode, SumMode, Sums } from '../../gates/metrics/sums.js';
import { stimuliOf, type Stimulus } from '../../gates/sim/kernel/stimulus.js';
import { mergeFaultFreeRuns, type FaultFreeRun } from '../../gates/sim/kernel/fault-free.js';
import { Totals } from '../../gates/sim/kernel/totals.js';
import { groupFaults, MAX_GROUPS } from '../../gates/sim/plan/groups.js';
import { planSimulation } from '../../gates/sim/plan/plan.js';
import type { Program } from '../../gates/sim/plan/program.js';
import { sumsFromViews, viewCount } from '../../gates/sim/plan/views.js';
import { type Columns, rowOf } from '../../base/columns.js';
import type { Workload } from '../../gates/workload/workload.js';
import { FAULTS, FAULT_FREE } from './tasks.js';

/** Tasks under way for each thread: enough that one slow task does not hold up the others. */
const WINDOW = 4;

/** Runs the fault-free circuit on a workload. */
export type FaultFreeRunner = (workload: Workload, red?: RedMode) => Promise<FaultFreeRun>;

/** The circuit is read as signed or unsigned as each workload is. */
export function faultFreeRunnerOf(circuit: Omit<Circuit, 'signed'>, executor: Executor): FaultFreeRunner {
  let planned: Shared<Program> | undefined;
  return async (workload, red = 'floor') => {
    const program = (planned ??= share(planSimulation({ ...circuit, signed: false }).program));
    const stimuli = stimuliOf(workload, circuit.lanes.length);
    const runFaultFree = (stimulus: Stimulus): Promise<FaultFreeRun> =>
      executor.run(FAULT_FREE, { program, stimulus, op: circuit.op, red });
    let whole: FaultFreeRun | undefined;
    for await (const part of inOrder(stimuli, keepingBusy(executor, WINDOW), runFaultFree)) {
      whole = whole ? mergeFaultFreeRuns(whole, part) : part;
    }
    return whole as FaultFreeRun;
  };
}

export interface Simulation {
  readonly circuit: Circuit;
  readonly faults: readonly Fault[];
  readonly workload: Workload;
  readonly hardenings: readonly Hardening[];
  readonly red: SumMode;
  readonly golden?: Golden;
  /** For a shard: which slices to run. The plan is always the whole list's, since a fault's rounding depends on it. */
  readonly takes?: (slice: number) => boolean;
}

export interface Simulated {
  /** The positions of the faults that were run. The one after the last stands for the fault-free circuit. */
  readonly covered: () => number[];
  /** For one hardening: the sums of each fault, and those of the fault-free circuit. */
  sums(hardening: number): { faults: Columns<Sums>; faultFree: Sums };
}

/** `onTask` gets the share of the whole that each finished task was. */
export async function simulateFaults(
  { circuit, faults, workload, hardenings, red, golden, takes }: Simulation,
  executor: Executor,
  onTask?: (share: number) => void,
): Promise<Simulated> {
  const planned = groupFaults(circuit, faults).flatMap((group, at) => {
    const plan = planSimulation(
      circuit,
      group.map((position) => faults[position]),
      hardenings,
      golden,
    );
    const program = share(plan.program);
    // Each plan ends with the fault-free circuit, which gets a place after the faults.
    const positions = [...group, faults.length + at];
    return plan.slices.map((slice) => ({
      program,
      slice: share(slice),
      faults: slice.faults.map((fault) => positions[fault]),
    }));
  });
  const slices = takes ? planned.filter((_, slice) => takes(slice)) : planned;
  function* tasks(): Generator<(typeof slices)[number] & { stimulus: Shared<Stimulus>; part: number }> {
    for (const stimulus of stimuliOf(workload, circuit.lanes.length)) {
      const work = { stimulus: share(stimulus), part: stimulus.operations / workload.size / slices.length };
      for (const slice of slices) yield { ...slice, ...work };
    }
  }

  const views = viewCount(hardenings);
  const totals = Array.from(
    { length: views },
    (_, view) => new Totals(faults.length + MAX_GROUPS, view, views),
  );
  const results = inOrder(
    tasks(),
    keepingBusy(executor, WINDOW),
    async ({ program, slice, faults, stimulus, part }) => {
      const sums = await executor.run(FAULTS, { program, slice, stimulus, red });
      onTask?.(part);
      return { faults, sums };
    },
  );
  for await (const result of results) for (const view of totals) view.add(result.faults, result.sums);
  return {
    covered: () =>
      slices.flatMap((slice) => [...slice.faults].filter((at) => at <= faults.length)).sort((x, y) => x - y),
    sums(hardening) {
      const between = (first: number, end: number): Columns<Sums> =>
        sumsFromViews(
          hardenings,
          hardening,
          totals.map((view) => view.between(first, end)),
        );
      return {
        faults: between(0, faults.length),
        faultFree: rowOf(between(faults.length, faults.length + 1), 0),
      };
    },
  };
}
