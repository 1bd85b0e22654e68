// What a fault does in each clock cycle of one operation.
import type { Circuit } from '../../gates/circuit/circuit.js';
import { OUTPUT_ROLES } from '../../gates/circuit/outputs.js';
import { sequencedBits } from '../../gates/circuit/timeline.js';
import { nameOfBit, storedBitsOf } from '../../gates/netlist/flip-flops.js';
import type { Port } from '../../gates/netlist/netlist.js';
import type { Beat, Side } from './lockstep.js';
import { bitOf, responseAt, wordOf } from './replay.js';

/** What one circuit shows before the cycle's clock pulse. */
export interface CycleValues {
  /** At the fault's site. */
  readonly site: number;
  /** On the result's outputs, in the example's lane. */
  readonly result: bigint;
  /** By port: `ready`, the watched outputs and the alarms. */
  readonly outputs: Readonly<Record<string, bigint>>;
  /** Its result is read in this cycle. */
  readonly isRead: boolean;
}

export interface CycleRow {
  readonly phase: 'earlier' | 'setup' | 'operation';
  /** From 1 as the operands come; null before. */
  readonly cycle: number | null;
  /** By port: those that the setup and the steps drive. */
  readonly controls: Readonly<Record<string, bigint>>;
  readonly faultFree: CycleValues;
  readonly faulty: CycleValues;
  /** How many stored bits differ, and the first few. */
  readonly wrongBits: number;
  readonly firstWrongBits: readonly string[];
}

const NAMED_BITS = 2;

export function cycleRows(circuit: Circuit, lane: number, beats: Iterable<Beat>): CycleRow[] {
  const { netlist, clocking } = circuit;
  if (!clocking) return [];
  const portsWith = (ports: readonly Port[], bits: readonly number[]): Port[] =>
    ports.filter((port) => port.bits.some((bit) => bits.includes(bit)));
  const controls = portsWith(netlist.inputPorts, sequencedBits(clocking));
  const { ready, watched, alarm } = OUTPUT_ROLES;
  const shown = portsWith(
    netlist.outputPorts,
    [ready, watched, alarm].flatMap(({ bits }) => bits(circuit)),
  );
  const valuesOn = (ports: readonly Port[], planes: readonly bigint[]): Record<string, bigint> =>
    Object.fromEntries(ports.map(({ name, bits }) => [name, wordOf(bits.map((bit) => bitOf(planes[bit])))]));
  const valuesOf = ({ site, outputs, isRead }: Side): CycleValues => ({
    site: Number(site),
    result: responseAt(circuit, outputs, 0).results[lane],
    outputs: valuesOn(shown, outputs),
    isRead,
  });
  const stored = storedBitsOf(netlist);
  return Array.from(beats, ({ cycle: { number, isEarlier }, inputs, faultFree, faulty }) => {
    const wrong = stored.filter((_, at) => bitOf(faultFree.stored[at] ^ faulty.stored[at]));
    return {
      phase: isEarlier ? 'earlier' : number === undefined ? 'setup' : 'operation',
      cycle: number ?? null,
      controls: valuesOn(controls, inputs),
      faultFree: valuesOf(faultFree),
      faulty: valuesOf(faulty),
      wrongBits: wrong.length,
      firstWrongBits: wrong.slice(0, NAMED_BITS).map(nameOfBit),
    };
  });
}
