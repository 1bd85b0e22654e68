// The ways to turn a workload into vectors for the cut circuit.
import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import type { Circuit } from '../../../gates/circuit/circuit.js';
import { cyclesIn, type Words } from '../../../gates/circuit/operate.js';
import { choose, PLANES } from '../../../gates/netlist/logic.js';
import { stimuliOf } from '../../../gates/sim/kernel/stimulus.js';
import { generatorFor } from '../../../base/stats/random.js';
import { type Workload, wordsFor, wordsPerRow } from '../../../gates/workload/workload.js';
import { bitAt, blankPatterns, type Patterns, putBit } from '../patterns.js';
import type { Chain } from './chain.js';
import { isReady } from '../../../gates/circuit/outputs.js';

/** Where a workload's bits go. Inputs that it does not name are 0. */
export interface Wiring {
  readonly inputs: number;
  /** By lane, operand and bit. Every lane gets the same row, so that each meets a pair as often as it is counted. */
  readonly lanes: readonly (readonly (readonly number[])[])[];
  readonly fixed: ReadonlyMap<number, boolean>;
}

export function* wired(workload: Workload, { inputs, lanes, fixed }: Wiring): Generator<Patterns> {
  const stride = wordsPerRow(workload.signature);
  for (const { rows, counts } of stimuliOf(workload, { lanes: 1, hasEarlier: false })) {
    const patterns = blankPatterns(inputs, counts);
    fixed.forEach((value, input) => patterns.planes[input].fill(value ? 255 : 0));
    for (const operands of lanes) {
      let offset = 0;
      for (const bits of operands) {
        bits.forEach((input, bit) => {
          const [plane, word] = [patterns.planes[input], offset + (bit >> 5)];
          for (let row = 0; row < counts.length; row++)
            putBit(plane, row, (rows[row * stride + word] >>> bit) & 1);
        });
        offset += wordsFor(bits.length);
      }
    }
    yield patterns;
  }
}

/** Gives the flip-flops what they hold when the fault-free circuit's result is read. */
export function* withStates(batches: Iterable<Patterns>, circuit: Circuit): Generator<Patterns> {
  for (const patterns of batches) {
    const { planes } = patterns;
    const whole = (bit: number): bigint => BigInt(`0x${Buffer.from(planes[bit]).reverse().toString('hex')}`);
    const operands = circuit.lanes.map((lane) => lane.operands.map((bits) => bits.map(whole)));
    statesWhenRead(circuit, operands).forEach((state, at) => {
      const plane = planes[circuit.netlist.inputs.length + at];
      const digits = BigInt.asUintN(8 * plane.length, state).toString(16);
      plane.set(Buffer.from(digits.padStart(2 * plane.length, '0'), 'hex').reverse());
    });
    yield patterns;
  }
}

/** By stored bit. */
function statesWhenRead(circuit: Circuit, operands: Words<bigint>): bigint[] {
  let states: bigint[] = [];
  let wasRead = 0n;
  for (const { cycle, outputs, stored } of cyclesIn(circuit, { operands }, PLANES)) {
    if (!(circuit.clocking?.ready ? cycle.isOpen : cycle.isLast)) continue;
    const ready = isReady(circuit, outputs(), PLANES);
    states = stored().map((plane, bit) => choose(wasRead, plane, states.at(bit) ?? 0n, PLANES));
    wasRead |= ready;
  }
  return states;
}

/** Gives each vector its probability. */
export function* withProbabilities(
  batches: Iterable<Patterns>,
  chain: Chain,
  onClamp: () => void,
): Generator<Patterns> {
  for (const { planes, frequencies } of batches) {
    const probabilityOf = (_: number, vector: number): number => {
      let frequency = 1;
      const follow = (input: number, chance: number): number => {
        const value = bitAt(planes[input], vector);
        frequency *= value ? chance : 1 - chance;
        return value;
      };
      chain(follow, () => frequency > 0 && onClamp());
      return frequency;
    };
    yield { planes, frequencies: frequencies.map(probabilityOf) };
  }
}

/** Replaces each vector by one that is drawn from the chain. */
export function* redrawn(
  batches: Iterable<Patterns>,
  chain: Chain,
  onClamp: () => void,
  seed: number,
): Generator<Patterns> {
  const generator = generatorFor(seed, 'transient inputs');
  for (const batch of batches) {
    const patterns = blankPatterns(batch.planes.length, batch.frequencies);
    batch.frequencies.forEach((_, vector) =>
      chain((input, chance) => {
        const value = Number(uniformFloat64(generator) < chance);
        putBit(patterns.planes[input], vector, value);
        return value;
      }, onClamp),
    );
    yield patterns;
  }
}
