// Most faults leave a circuit's reset or load intact, so no earlier operation shows in the result, and none need be run.
// This proves it: it follows an operation from an unknown state, and then finds the constants that wiped that out.
import type { Circuit, Clocking } from '../../circuit/circuit.js';
import { observedOutputs } from '../../circuit/outputs.js';
import { timelineOf } from '../../circuit/timeline.js';
import type { LoweredCycle } from '../../graph/cycle.js';
import { applyGate, type Graph } from '../../graph/graph.js';
import { INVERTED, type Target } from '../../graph/injector.js';
import { isInverted, nodeOf } from '../../graph/literal.js';
import { DISTURBED, SPREAD, VARYING } from '../../netlist/logic.js';

/** Of nodes times cycles. A circuit that takes longer to forget is taken to remember. */
const MOST_VALUES = 2 ** 26;
/** What the proof needs of a node: that the unknown state does not reach it, or even that it keeps its constant. */
const [CLEAN, CONSTANT] = [1, 2];

/** Whether, under a fault with these targets, the result may depend on the state that an operation starts from. */
export function mayRemember(
  circuit: Circuit,
  graph: Graph,
  cycle: LoweredCycle,
): (targets: readonly Target[]) => boolean {
  const history = follow(circuit, graph, cycle);
  if (!history) return () => true;
  const relied = reliedOn(graph, cycle, history);
  return (targets) =>
    targets.some(
      ({ node, change }) => (change === INVERTED ? relied[node] : relied[node] & (1 << (1 - change))) !== 0,
    );
}

interface Beat {
  /** By node, as `SPREAD` has them. */
  readonly values: Uint8Array;
  /** The nodes that must be clean: the outputs if they can be read, and the state if it is where the proof ends. */
  readonly roots: readonly number[];
}

/** Until the state is clean, or the operation over. Undefined if the unknown state reaches an output that can be read. */
function follow(
  circuit: Circuit,
  graph: Graph,
  { operands, controls, memory, outputs }: LoweredCycle,
): Beat[] | undefined {
  const { ready } = circuit.clocking as Clocking;
  const observed = observedOutputs(circuit).map((bit) => nodeOf(outputs[bit]));
  const history: Beat[] = [];
  let state = memory.map(() => DISTURBED);
  for (const { levels, isOpen, isLast } of timelineOf(circuit.clocking, operands[0].length, false)) {
    if ((history.length + 1) * graph.size > MOST_VALUES) return undefined;
    const values = new Uint8Array(graph.size);
    for (const node of operands.flat(2)) values[node] = VARYING;
    controls.forEach((node, bit) => (values[node] = Number(levels.get(bit) ?? false)));
    memory.forEach(({ node }, bit) => (values[node] = state[bit]));
    for (let node = 1; node < graph.size; node++)
      if (graph.isGate(node))
        values[node] = applyGate(graph.ops[node], values[graph.xs[node]], values[graph.ys[node]], SPREAD);

    const read = isLast || (ready && isOpen) ? observed : [];
    if (read.some((node) => values[node] === DISTURBED)) return undefined;
    state = memory.map(({ next }) =>
      isInverted(next) ? SPREAD.not(values[nodeOf(next)]) : values[nodeOf(next)],
    );
    const isClean = !isLast && !state.includes(DISTURBED);
    history.push({ values, roots: isClean ? [...read, ...memory.map(({ next }) => nodeOf(next))] : read });
    if (isClean) break;
  }
  return history;
}

/** By node: bit 0 is set if the proof relies on its being 0 in some cycle, and bit 1 likewise for 1. */
function reliedOn(graph: Graph, { memory }: LoweredCycle, history: readonly Beat[]): Uint8Array {
  const { xs, ys } = graph;
  const relied = new Uint8Array(graph.size);
  let later: Uint8Array | undefined;
  for (const { values, roots } of history.toReversed()) {
    const needs = new Uint8Array(graph.size);
    const need = (node: number, level: number): void => void (needs[node] = Math.max(needs[node], level));
    for (const node of roots) need(node, CLEAN);
    for (const { node, next } of memory) need(nodeOf(next), later?.[node] ?? 0);
    for (let node = graph.size - 1; node > 0; node--) {
      if (needs[node] === 0 || !graph.isGate(node)) continue;
      const [x, y] = [xs[node], ys[node]];
      if (needs[node] === CONSTANT) relied[node] |= 1 << values[node];
      // One input's constant may decide the gate, and must where the other is not good enough.
      const isDecided = Math.max(values[x], values[y]) >= (needs[node] === CONSTANT ? VARYING : DISTURBED);
      if (isDecided) need(values[x] < values[y] ? x : y, CONSTANT);
      else for (const input of [x, y]) need(input, needs[node]);
    }
    later = needs;
  }
  return relied;
}
