// Searches, by simulation, for another way to operate a circuit: its latency, and what its control inputs do.
import { MAX_CYCLES, type WiredCircuit } from './circuit.js';
import { Probe, type Responses } from './probe.js';
import { cycleCount, sequencedBits } from './timeline.js';

/** A control input holds a level, or has it in the first setup cycle and the other one from then on. */
interface Waveform {
  readonly bit: number;
  readonly level: boolean;
  readonly isPulse: boolean;
}

/** In cells times cycles: a few seconds. It counts work and not time, so that every machine finds the same. */
const BUDGET = 2 ** 22;
/** What judging one cycle's results costs, in cells. */
const OVERHEAD = 4000;

/** The input bits that ties and setup cycles drive, and no step does. */
export function controlsOf({ ties, clocking }: WiredCircuit): number[] {
  const { setup = [], steps = [] } = clocking ?? {};
  const stepped = new Set(sequencedBits({ setup: steps }));
  return [...sequencedBits({ setup }), ...ties.keys()].filter((bit) => !stepped.has(bit));
}

/**
 * The circuit at each latency, then the same with one of these controls changed, with two, and so on, until the budget
 * is spent. The caller judges the trials, and stops when it has found what it wants.
 */
export function* protocolsNear(
  circuit: WiredCircuit,
  controls: readonly number[],
): Generator<{ circuit: WiredCircuit; trials: Responses[] }> {
  const { netlist, lanes, clocking } = circuit;
  // A serial multiplier takes a cycle or two for each bit.
  const bits = lanes[0].operands.flat().length;
  const longest = Math.min(MAX_CYCLES, 2 * Math.max(clocking?.latency ?? 0, bits) + 8);
  const cost = netlist.cells.length + OVERHEAD * lanes.length;
  // Even the largest circuit gets a few cycles more than it has.
  let cycles = Math.max(BUDGET / cost, (clocking?.latency ?? 0) + 4);
  for (let count = 0; count <= controls.length; count++) {
    for (const waveforms of changesOf(circuit, controls, count)) {
      const changed = waveforms.reduce(driven, circuit);
      let latency = 0;
      cycles -= cycleCount(withLatency(changed, 0).clocking) - 1;
      for (const trials of new Probe(withLatency(changed, longest)).byLatency()) {
        yield { circuit: withLatency(changed, latency++), trials };
        if (--cycles <= 0) return;
      }
    }
  }
}

export function withLatency(circuit: WiredCircuit, latency: number): WiredCircuit {
  return { ...circuit, clocking: circuit.clocking && { ...circuit.clocking, latency } };
}

/** Every way to change `count` of the controls. */
function* changesOf(
  circuit: WiredCircuit,
  controls: readonly number[],
  count: number,
): Generator<Waveform[]> {
  if (count === 0) return yield [];
  for (const [at, bit] of controls.entries()) {
    for (const waveform of waveformsOf(circuit, bit))
      for (const rest of changesOf(circuit, controls.slice(at + 1), count - 1)) yield [waveform, ...rest];
  }
}

/** First those that keep an input under the key that has it. */
function waveformsOf({ ties, clocking }: WiredCircuit, bit: number): Waveform[] {
  const pulses = clocking ? [true, false].map((level) => ({ bit, level, isPulse: true })) : [];
  const levels = [true, false]
    .filter((level) => level !== ties.get(bit))
    .map((level) => ({ bit, level, isPulse: false }));
  return ties.has(bit) ? [...levels, ...pulses] : [...pulses, ...levels];
}

function driven(circuit: WiredCircuit, { bit, level, isPulse }: Waveform): WiredCircuit {
  const ties = new Map(circuit.ties);
  const setup = (circuit.clocking?.setup ?? []).map((cycle) => new Map(cycle));
  for (const levels of [ties, ...setup]) levels.delete(bit);
  if (isPulse) [level, !level].forEach((value, cycle) => (setup[cycle] ??= new Map()).set(bit, value));
  else ties.set(bit, level);
  return { ...circuit, ties, clocking: circuit.clocking && { ...circuit.clocking, setup } };
}
