// Where and when an operation's data passes through a clocked circuit. The rest is control, such as clocks and resets,
// which takes the same values in every operation.
import type { Circuit } from '../../circuit/circuit.js';
import { operate } from '../../circuit/operate.js';
import { storedBitsOf } from '../../netlist/flip-flops.js';
import { Graph, type Literal, TRUE } from '../../graph/graph.js';

type Wired = Omit<Circuit, 'signed'>;

/** For a pipeline, the one cycle in which each site with data matters. Undefined if some matter in several. */
export function stagesOf(circuit: Wired): Map<number, number> | undefined {
  if (!circuit.clocking) return undefined;
  const { taps, isRead } = tapData(circuit, 'strike', false);
  const stages = new Map<number, number>();
  for (const { site, cycle, node } of taps) {
    if (!isRead[node]) continue;
    if ((stages.get(site) ?? cycle) !== cycle) return undefined;
    stages.set(site, cycle);
  }
  return stages;
}

/** Whether results and alarms follow from the operands alone, whatever state it starts in, with a fault at a site. */
export function forgetsState(circuit: Wired): (site: number) => boolean {
  if (!circuit.clocking) return () => true;
  const { data, state, isRead } = tapData(circuit, 'pass', true);
  const forgets = state.every((bit) => !isRead[bit >> 1]);
  return (site) => forgets && data.has(site);
}

interface Tapped {
  readonly data: ReadonlySet<number>;
  readonly taps: readonly { readonly site: number; readonly cycle: number; readonly node: number }[];
  /** The flip-flops' values at the start, if they are free. */
  readonly state: readonly Literal[];
  /** 1 for the nodes that a result or an alarm depends on. */
  readonly isRead: Uint8Array;
}

/** Unrolls an operation with a tap on each site that ever carries data. Control has none, and so folds away. */
function tapData(circuit: Wired, at: 'pass' | 'strike', hasFreeState: boolean): Tapped {
  const data = new Set<number>();
  for (;;) {
    const known = data.size;
    const tapped = unroll(circuit, at, hasFreeState, data);
    // A site that turned out to carry data lacks its taps in the cycles before.
    if (data.size === known) return tapped;
  }
}

/** Adds the sites that it finds to `data`. */
function unroll(circuit: Wired, at: 'pass' | 'strike', hasFreeState: boolean, data: Set<number>): Tapped {
  const graph = new Graph(true);
  const bits = circuit.lanes.flatMap(({ operands }) => operands.flat());
  const operands = new Map(bits.map((bit) => [bit, graph.input()]));
  const state = hasFreeState ? storedBitsOf(circuit.netlist).map(() => graph.input()) : [];
  const taps: Tapped['taps'][number][] = [];
  // A cycle settles several times, mostly to the same values.
  const latest = new Map<number, { cycle: number; value: Literal; tap: Literal }>();
  const see = (site: number, cycle: number, value: Literal): Literal => {
    if (value > TRUE) data.add(site);
    if (!data.has(site)) return value;
    const before = latest.get(site);
    if (before?.cycle === cycle && before.value === value) return before.tap;
    const tap = graph.tap(value);
    latest.set(site, { cycle, value, tap });
    taps.push({ site, cycle, node: tap >> 1 });
    return tap;
  };
  const outputs =
    at === 'pass'
      ? operate(circuit, operands, graph, (site, value) => see(site, 0, value), state)
      : operate(circuit, operands, graph, (_, value) => value, state, see);

  const observed = [...circuit.lanes.flatMap(({ terms }) => terms.flat()), ...(circuit.alarms ?? [])];
  const read = observed.map((bit) => outputs[bit] >> 1);
  const isRead = new Uint8Array(graph.size);
  for (const node of read) isRead[node] = 1;
  for (const gate of graph.gatesBehind(read)) isRead[graph.xs[gate]] = isRead[graph.ys[gate]] = 1;
  return { data, taps, state, isRead };
}
