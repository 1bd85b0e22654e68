// One clock cycle of a circuit, as gates of a graph whose inputs are the operands, the controls and the state.
import type { Circuit, Clocking } from '../circuit/circuit.js';
import { type FaultHooks, tiedInputs } from '../circuit/operate.js';
import { observedOutputs } from '../circuit/outputs.js';
import { State } from '../circuit/state.js';
import { sequencedBits } from '../circuit/timeline.js';
import type { Graph } from './graph.js';
import { type Literal, nodeOf, TRUE } from './literal.js';

/** A bit that one cycle leaves to the next. */
export interface MemoryBit {
  readonly node: number;
  readonly initial: boolean;
  readonly next: Literal;
}

export interface LoweredCycle {
  /** Nodes by lane, port and bit. */
  readonly operands: number[][][];
  /** Nodes by input bit. */
  readonly controls: Map<number, number>;
  /** Only the bits that an observed output depends on, after any number of cycles. */
  readonly memory: MemoryBit[];
  /** Before the clock pulse. */
  readonly outputs: Literal[];
}

/** To `strike`, it is the cycle with the number 0. */
export function lowerCycle(
  circuit: Circuit,
  graph: Graph,
  { pass, strike }: FaultHooks<Literal>,
): LoweredCycle {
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
  const observed = observedOutputs(circuit).map((bit) => nodeOf(outputs[bit]));
  return { operands, controls, memory: liveMemory(graph, memory, observed), outputs };
}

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
