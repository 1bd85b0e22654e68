import type { Circuit } from '../../circuit/circuit.js';
import { operate } from '../../circuit/operate.js';
import { type Fault, faultAt, flipAt, isFlip, siteOf, stuckOf } from '../../faults/sites.js';
import { FALSE, Graph, type Literal } from '../../graph/graph.js';
import { INVERTED } from './shape.js';
import { Taps } from './taps.js';

/** For each fault: one node of the graph, and whether that is held at 0 or 1, or `INVERTED`. */
export interface Injections {
  readonly nodes: Int32Array;
  readonly changes: Uint8Array;
}

export interface LoweredCircuit {
  readonly graph: Graph;
  /** The input nodes, by lane, operand and bit. */
  readonly operands: number[][][];
  /** By the netlist's output bits. */
  readonly outputs: Literal[];
  /** The nodes that results and alarms are made of, and the gates behind them. */
  readonly read: ReadonlySet<number>;
  readonly gates: readonly number[];
  readonly injections: Injections;
}

/**
 * Turns an operation into two-input gates, with a tap at each site that has a fault. Clock cycles are unrolled, and
 * a site may then matter in several. Each of its faults gets a switch instead, one node that forces all its copies.
 * So does a flip that matters both before and after its cycle's clock edge. The faults are all flips, or none is.
 */
export function lower(circuit: Circuit, faults: readonly Fault[]): LoweredCircuit {
  const switched = new Set<number>();
  for (;;) {
    const { lowered, repeated } = lowerOnce(circuit, faults, switched);
    if (repeated.length === 0) return lowered;
    for (const place of repeated) switched.add(place);
  }
}

function lowerOnce(
  circuit: Circuit,
  faults: readonly Fault[],
  switched: ReadonlySet<number>,
): { lowered: LoweredCircuit; repeated: number[] } {
  const graph = new Graph(circuit.clocking !== undefined);
  const inputs = new Map<number, Literal>();
  const operands = circuit.lanes.map((lane) =>
    lane.operands.map((bits) => bits.map((bit) => (inputs.set(bit, graph.input()).get(bit) as Literal) >> 1)),
  );
  // What has taps of its own: a site for both its stuck-at faults, but each flip by itself.
  const areFlips = faults.length > 0 && isFlip(faults[0]);
  const places = areFlips ? faults.map((_, at) => at) : faults.map(siteOf);
  const taps = new Taps(graph, places);
  const switches = new Map<Fault, Literal>();
  for (let at = 0; at < faults.length && switched.size > 0; at++)
    if (switched.has(places[at])) switches.set(faults[at], graph.tap(FALSE));

  const flipPlaces = new Map(areFlips ? faults.map((flip, at) => [flip, at]) : []);
  const strike = (site: number, cycle: number, signal: Literal): Literal => {
    const flip = flipAt(site, cycle);
    const toggle = switches.get(flip);
    return toggle === undefined
      ? taps.on(flipPlaces.get(flip) ?? Infinity, signal)
      : graph.xor(signal, toggle);
  };
  const force = (site: number, signal: Literal): Literal => {
    if (!switched.has(site)) return taps.on(site, signal);
    const [low = FALSE, high = FALSE] = [0, 1].map((stuck) => switches.get(faultAt(site, stuck)));
    return graph.or(graph.and(signal, graph.not(low)), high);
  };
  const outputs = areFlips
    ? operate(circuit, inputs, graph, (_, signal) => signal, [], strike)
    : operate(circuit, inputs, graph, force);

  const observed = [...circuit.lanes.flatMap(({ terms }) => terms.flat()), ...(circuit.alarms ?? [])];
  const read = new Set(observed.map((bit) => outputs[bit] >> 1));
  const gates = graph.gatesBehind(read);
  const { live, repeated } = taps.among(gates);
  const injections = injectionsOf(faults, places, live, switches);
  return { lowered: { graph, operands, outputs, read, gates, injections }, repeated };
}

function injectionsOf(
  faults: readonly Fault[],
  places: readonly number[],
  taps: Int32Array,
  switches: ReadonlyMap<Fault, Literal>,
): Injections {
  const [nodes, changes] = [new Int32Array(faults.length), new Uint8Array(faults.length)];
  for (let at = 0; at < faults.length; at++) {
    const fault = faults[at];
    const tap = taps[places[at]];
    const toggle = switches.get(fault);
    nodes[at] = (toggle ?? tap) >> 1;
    changes[at] = toggle !== undefined ? 1 : isFlip(fault) ? INVERTED : stuckOf(fault) ^ (tap & 1);
  }
  return { nodes, changes };
}
