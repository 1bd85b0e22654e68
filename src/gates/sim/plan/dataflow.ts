// Where and when an operation's data passes through a clocked circuit. The rest is control, such as clocks and resets,
// which takes the same values in every operation.
import type { WiredCircuit } from '../../circuit/circuit.js';
import type { FaultHooks, Strike } from '../../circuit/operate.js';
import { observedOutputs } from '../../circuit/outputs.js';
import { Graph } from '../../graph/graph.js';
import { isConstant, type Literal, nodeOf } from '../../graph/literal.js';
import { type Start, unroll } from '../../graph/unroll.js';
import type { Word } from '../../graph/words.js';

/** For a pipeline, the one cycle in which each site with data matters. Undefined if some matter in several. */
export function stagesOf(circuit: WiredCircuit): Map<number, number> | undefined {
  if (!circuit.clocking || !isShort(circuit)) return undefined;
  const { taps, cone } = followData(circuit, (tap) => ({ strike: tap }));
  const stages = new Map<number, number>();
  for (const { site, cycle, tap } of taps) {
    if (!cone[nodeOf(tap)]) continue;
    if ((stages.get(site) ?? cycle) !== cycle) return undefined;
    stages.set(site, cycle);
  }
  return stages;
}

/** Whether results and alarms follow from the operands alone, whatever state it starts in, with a fault at a site. */
export function forgetsState(circuit: WiredCircuit): (site: number) => boolean {
  if (!circuit.clocking) return () => true;
  if (!isShort(circuit)) return () => false;
  const everywhere = (tap: Strike<Literal>): FaultHooks<Literal> => ({
    pass: (site, signal) => tap(site, 0, signal),
  });
  const { dataSites, state, cone } = followData(circuit, everywhere, { hasFreeState: true });
  const forgets = state.every((bit) => !cone[nodeOf(bit)]);
  return (site) => forgets && dataSites.has(site);
}

/** In an accumulation, all data matters in every cycle, and there may be too many to unroll. */
const isShort = ({ clocking }: WiredCircuit): boolean => (clocking?.accumulate ?? 1) === 1;

interface DataTap {
  readonly site: number;
  readonly cycle: number;
  readonly signal: Literal;
  readonly tap: Literal;
}

interface Dataflow {
  readonly dataSites: ReadonlySet<number>;
  readonly taps: readonly DataTap[];
  readonly state: Word;
  /** 1 for the nodes that a result or an alarm depends on. */
  readonly cone: Uint8Array;
}

/** Unrolls an operation with taps on each site that ever carries data. Control has none, and so folds away. */
function followData(
  circuit: WiredCircuit,
  tapping: (tap: Strike<Literal>) => FaultHooks<Literal>,
  start?: Start,
): Dataflow {
  const dataSites = new Set<number>();
  for (;;) {
    const graph = new Graph(true);
    const taps: DataTap[] = [];
    const latest = new Map<number, DataTap>();
    const tapData: Strike<Literal> = (site, cycle, signal) => {
      if (!isConstant(signal)) dataSites.add(site);
      if (!dataSites.has(site)) return signal;
      // A cycle settles several times, mostly to the same values.
      const before = latest.get(site);
      if (before?.cycle === cycle && before.signal === signal) return before.tap;
      const added = { site, cycle, signal, tap: graph.tap(signal) };
      latest.set(site, added);
      taps.push(added);
      return added.tap;
    };
    const known = dataSites.size;
    const { powerUp: state = [], outputs } = unroll(circuit, graph, tapping(tapData), start);
    // A site that turned out to carry data lacks its taps in the cycles before.
    if (dataSites.size > known) continue;
    const cone = graph.coneOf(observedOutputs(circuit).map((bit) => nodeOf(outputs[bit])));
    return { dataSites, taps, state, cone };
  }
}
