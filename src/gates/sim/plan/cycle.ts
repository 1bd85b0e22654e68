// Plans one clock cycle, which the kernel repeats. That serves any fault, and its size does not depend on the cycles.
import type { Circuit, Clocking } from '../../circuit/circuit.js';
import { tiedInputs } from '../../circuit/operate.js';
import { isReady, observedOutputs } from '../../circuit/outputs.js';
import { State } from '../../circuit/state.js';
import { sequencedBits } from '../../circuit/timeline.js';
import { modelOf } from '../../faults/models.js';
import type { Fault } from '../../faults/sites.js';
import { Graph } from '../../graph/graph.js';
import { Injector, type Target } from '../../graph/injector.js';
import { FALSE, isInverted, type Literal, literalOf, nodeOf, notIf, TRUE } from '../../graph/literal.js';
import { groupBy } from '../../../base/lists.js';
import { PLANE } from '../assembly/layout.js';
import { type Judging, link, placesOf, type SimulationPlan } from './link.js';
import { assemble } from './program.js';
import type { Patched, Slice } from './schedule.js';

/** Each slice repeats the golden run. A fault costs a part of that, and a flip far less; their states should fit the cache. */
const SLICE_FAULTS = { permanent: 48, flips: 512, mostOfLarge: 256 };
const MACROS_PER_FAULT = 64;
/** For the states and outputs of a slice's faults, if all differ. */
const SLICE_BYTES = 2 ** 28;

/** Undefined stands for no fault. */
export function planCycle(
  circuit: Circuit,
  faults: readonly (Fault | undefined)[],
  judging: Judging,
): SimulationPlan {
  const timed = faults.map((fault) => (fault === undefined ? undefined : modelOf(fault).inOneCycle(fault)));
  const graph = new Graph(true);
  const injector = new Injector(
    graph,
    timed.flatMap((one) => one?.fault ?? []),
  );
  const { operands, controls, memory, outputs } = lowerCycle(circuit, graph, injector);

  const observed = [...new Set(observedOutputs(circuit))];
  const outputNodes = observed.map((bit) => nodeOf(outputs[bit]));
  const ready = circuit.clocking?.ready ? graph.nodeHolding(isReady(circuit, outputs, graph)) : 0;
  const live = liveMemory(graph, memory, outputNodes);
  const next = live.map((bit) => gateHolding(graph, bit.next));
  const kept = new Set([...outputNodes, ready, ...next]);
  const cone = graph.coneOf(kept);
  const read = outputs.map(() => FALSE);
  for (const bit of observed) read[bit] = notIf(graph.input(), isInverted(outputs[bit]));

  const linked = link(circuit, { graph, gates: graph.gatesIn(cone), kept, outputs: read }, judging);
  const { hardware, macros, shapes } = linked;
  const cycle = {
    clocking: circuit.clocking as Clocking,
    controls,
    state: live.map(({ node }) => node),
    next,
    initial: live.map(({ initial }) => initial),
    outputs: outputNodes,
    read: observed.map((bit) => nodeOf(read[bit])),
    ready,
  };
  const program = assemble(graph, macros, shapes, { ...linked.terminals, operands, cycle });

  const { macroOf, valueOf } = placesOf(hardware, graph.size);
  const patchesOf = (targets: readonly Target[]): Patched['patches'] =>
    [...groupBy(targets, ({ node }) => macroOf[node])].map(([macro, own]) => ({
      macro,
      code: shapes[macro].code(new Map(own.map(({ node, change }) => [valueOf[node], change]))),
    }));
  const patches = new Map<Fault, Patched['patches']>();
  const patched = timed.map((one): Patched => {
    if (!one) return { patches: [] };
    if (!patches.has(one.fault)) patches.set(one.fault, patchesOf(injector.targetsOf(one.fault, cone)));
    return { cycle: one.cycle, patches: patches.get(one.fault) as Patched['patches'] };
  });

  const ofLarge = Math.min(SLICE_FAULTS.mostOfLarge, Math.ceil(hardware.length / MACROS_PER_FAULT));
  const wanted = timed.some((one) => one?.cycle)
    ? SLICE_FAULTS.flips
    : Math.max(SLICE_FAULTS.permanent, ofLarge);
  const fitting = Math.ceil(SLICE_BYTES / (PLANE * (live.length + observed.length)));
  return { program, slices: slicesOf(patched, Math.min(wanted, fitting)) };
}

/** A bit that one cycle leaves to the next. */
interface MemoryBit {
  readonly node: number;
  readonly initial: boolean;
  readonly next: Literal;
}

interface LoweredCycle {
  readonly operands: number[][][];
  readonly controls: Map<number, number>;
  readonly memory: MemoryBit[];
  /** Before the clock pulse. */
  readonly outputs: Literal[];
}

function lowerCycle(circuit: Circuit, graph: Graph, { pass, strike }: Injector): LoweredCycle {
  const inputs = tiedInputs(circuit, graph);
  const free = (bit: number): number => {
    inputs[bit] = graph.input();
    return nodeOf(inputs[bit]);
  };
  const operands = circuit.lanes.map((lane) => lane.operands.map((bits) => bits.map(free)));
  const controls = new Map(sequencedBits(circuit.clocking as Clocking).map((bit) => [bit, free(bit)]));
  const state = new State(circuit, graph, pass);
  const before: Omit<MemoryBit, 'next'>[] = [];
  state.mapMemory((initial) => {
    const bit = graph.input();
    before.push({ node: nodeOf(bit), initial: initial === TRUE });
    return bit;
  });

  state.begin(inputs, strike && ((site, signal) => strike(site, 0, signal)));
  const outputs = state.settle(inputs);
  state.pulse(inputs);
  const memory: MemoryBit[] = [];
  state.mapMemory((next) => {
    memory.push({ ...before[memory.length], next });
    return next;
  });
  return { operands, controls, memory, outputs };
}

/** The bits that these nodes depend on, after any number of cycles. */
function liveMemory(graph: Graph, memory: readonly MemoryBit[], nodes: readonly number[]): MemoryBit[] {
  const nextOf = new Map(memory.map(({ node, next }) => [node, nodeOf(next)]));
  const isLive = new Uint8Array(graph.size);
  const open = [...nodes];
  for (let node = open.pop(); node !== undefined; node = open.pop()) {
    if (isLive[node]) continue;
    isLive[node] = 1;
    if (graph.isGate(node)) open.push(graph.xs[node], graph.ys[node]);
    else open.push(nextOf.get(node) ?? 0);
  }
  return memory.filter(({ node }) => isLive[node]);
}

function gateHolding(graph: Graph, literal: Literal): number {
  const node = graph.nodeHolding(literal);
  return graph.isGate(node) ? node : nodeOf(graph.tap(literalOf(node)));
}

/** A fault is a step of the empty macro, whose one inversion is what the fault's run has read. */
function slicesOf(faults: readonly Patched[], most: number): Slice[] {
  const count = Math.ceil(faults.length / most);
  return Array.from({ length: count }, (_, slice) => {
    const [first, end] = [slice, slice + 1].map((at) => Math.floor((at * faults.length) / count));
    const runs = faults.slice(first, end);
    return {
      runs,
      steps: runs.map(() => ({
        macro: 0,
        minterms: 1,
        buffers: [0, 1],
        simulated: [1],
        derived: [],
        faultCount: 1,
      })),
      bufferCount: 2,
      faults: Int32Array.from(runs, (_, at) => first + at),
      tables: new Int32Array(runs.length),
      inversions: Uint8Array.of(1),
    };
  });
}
