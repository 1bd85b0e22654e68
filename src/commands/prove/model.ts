// One operation as two-input gates, on which both simulation and SAT look for what exposes a fault.
import type { Circuit, Lane } from '../../gates/circuit/circuit.js';
import { operate } from '../../gates/circuit/operate.js';
import { type Fault, siteOf, Sites, stuckOf } from '../../gates/faults/sites.js';
import { storedBitsOf } from '../../gates/netlist/flip-flops.js';
import { AND_NOT, NOR, XOR } from '../../gates/sim/assembly/layout.js';
import { Graph, type Literal } from '../../gates/graph/graph.js';
import { add, type Word } from '../../gates/graph/words.js';
import { unassignedOutputs } from '../../gates/circuit/outputs.js';

/** What may expose a fault. Each scope includes those before it. `output` is one without a role. */
export const SCOPES = ['result', 'alarm', 'output', 'power-up'] as const;
export type Scope = (typeof SCOPES)[number];

/** Whether a run on a trace sees all that lies in this scope. */
export const isSeenByRun = (scope: Scope): scope is 'result' | 'alarm' =>
  scope === 'result' || scope === 'alarm';

/** The scopes that add something for this circuit. */
export function scopesOf(circuit: Circuit): Scope[] {
  const adds = {
    result: true,
    alarm: Boolean(circuit.alarms?.length),
    output: unassignedOutputs(circuit).length > 0,
    'power-up': storedBitsOf(circuit.netlist).length > 0,
  };
  return SCOPES.filter((scope) => adds[scope]);
}

/** Nodes 1 to `inputs` are the bits of a pattern. */
export class Model {
  readonly graph = new Graph(true);
  readonly inputs: number;
  /** The widths of the words that make up a pattern: every lane's operands, then any power-up state. */
  readonly words: readonly number[];
  /** The gates that something observed depends on, in order. */
  readonly gates: readonly number[];
  readonly readers: readonly (readonly number[])[];
  /** 1 for the nodes that are a bit of an output in the scope. */
  readonly observed: Uint8Array;
  /** A site has a tap for each different value that it carries over the clock cycles. */
  private readonly taps = new Map<number, Map<Literal, Literal>>();

  constructor(circuit: Circuit, faults: readonly Fault[], scope: Scope) {
    const { graph } = this;
    const operands = circuit.lanes.flatMap((lane) => lane.operands);
    const inputs = new Map(operands.flat().map((bit) => [bit, graph.input()]));
    const state = scope === 'power-up' ? storedBitsOf(circuit.netlist).map(() => graph.input()) : [];
    this.inputs = inputs.size + state.length;
    this.words = [...operands, state].map(({ length }) => length).filter(Boolean);

    for (const fault of faults) this.taps.set(siteOf(fault), new Map());
    // Nothing says when an output without a role is read, so it counts in every cycle.
    const watchedSites = new Set(isSeenByRun(scope) ? [] : unassignedSites(circuit));
    const watched = new Set<Literal>();
    const pass = (site: number, signal: Literal): Literal => {
      const tapped = this.tapAt(site, signal);
      if (watchedSites.has(site)) watched.add(tapped);
      return tapped;
    };
    const outputs = operate(circuit, inputs, graph, pass, state);
    const results = circuit.lanes.flatMap((lane) => resultOf(lane, outputs, graph));
    const alarms = scope === 'result' ? [] : (circuit.alarms ?? []).map((bit) => outputs[bit]);
    const observed = [...results, ...alarms, ...watched].map((literal) => literal >> 1);
    this.observed = new Uint8Array(graph.size);
    for (const node of observed) this.observed[node] = 1;

    this.gates = graph.gatesBehind(observed);
    const readers = graph.ops.map((): number[] => []);
    for (const gate of this.gates) {
      readers[graph.xs[gate]].push(gate);
      if (graph.ys[gate] !== graph.xs[gate]) readers[graph.ys[gate]].push(gate);
    }
    this.readers = readers;
  }

  /** None if the fault has no path to anything observed. */
  injections(fault: Fault): { readonly node: number; readonly value: number }[] {
    return [...(this.taps.get(siteOf(fault)) as Map<Literal, Literal>).values()]
      .map((tap) => ({ node: tap >> 1, value: stuckOf(fault) ^ (tap & 1) }))
      .filter(({ node }) => this.readers[node].length > 0 || this.observed[node]);
  }

  private tapAt(site: number, signal: Literal): Literal {
    const taps = this.taps.get(site);
    if (taps && !taps.has(signal)) taps.set(signal, this.graph.tap(signal));
    return taps?.get(signal) ?? signal;
  }
}

function unassignedSites(circuit: Circuit): number[] {
  const { firstOutput } = new Sites(circuit.netlist);
  return unassignedOutputs(circuit).map((bit) => firstOutput + bit);
}

/** Leaves out the offset, which makes no two sums equal or different. */
function resultOf({ terms }: Lane, outputs: readonly Literal[], graph: Graph): Word {
  return terms
    .map((bits): Word => bits.map((bit) => outputs[bit]))
    .reduce((sum, term) => add(graph, sum, term));
}

// Every gate but XOR is an AND with some inputs inverted. A tap is the AND of a node with itself.
export const isXor = (op: number): boolean => op === XOR;
export const invertsX = (op: number): number => Number(op === NOR);
export const invertsY = (op: number): number => Number(op === NOR || op === AND_NOT);
