// Ways to drive the inputs that are no operands: first what their names suggest, then variations on that.
import { uniformInt } from 'pure-rand/distribution/uniformInt';
import type { Netlist, Port } from '../../netlist/netlist.js';
import { pairGenerator } from '../../workload/random.js';
import { opcodesOf } from './opcodes.js';
import { isActiveLow, isEnable } from './ports.js';

/** Masks over all input bits: the levels in the first setup cycle, and from then on. */
export interface Drive {
  readonly first: bigint;
  readonly later: bigint;
}

const MOST_OPCODES = 24;
const WIDEST_MODE = 5;

export const maskOf = (bits: readonly number[]): bigint =>
  bits.reduce((mask, bit) => mask | (1n << BigInt(bit)), 0n);

/** Resets come and go, enables are on, and all else is 0. */
export function usualDrive(controls: readonly Port[], resets: readonly Port[]): Drive {
  const where = (isHigh: (port: Port) => boolean): bigint =>
    maskOf(controls.filter(isHigh).flatMap(({ bits }) => bits));
  return {
    first: where((port) => (resets.includes(port) ? !isActiveLow(port) : isEnable(port))),
    later: where((port) => (resets.includes(port) ? isActiveLow(port) : isEnable(port))),
  };
}

/** `usual` and variations on it, the same on every machine. */
export function drivesFor(
  netlist: Netlist,
  controls: readonly Port[],
  resets: readonly Port[],
  usual: Drive,
  count: number,
): Drive[] {
  const generator = pairGenerator(1);
  const oneIn = (ways: number): boolean => uniformInt(generator, 1, ways) === 1;
  const others = controls.filter((port) => !resets.includes(port));
  const opcodes = opcodesOf(
    netlist,
    others.flatMap(({ bits }) => bits),
  ).slice(0, MOST_OPCODES);

  const varied = (rarity: number): Drive => {
    let { first, later } = usual;
    for (const port of controls) {
      // A wide input that is no opcode is data, such as an addend, and must stay 0.
      if (!oneIn(resets.includes(port) || port.bits.length > WIDEST_MODE ? 3 * rarity : rarity)) continue;
      const change = maskOf(port.bits.length > 1 ? port.bits.filter(() => oneIn(2)) : port.bits);
      const isPulse = port.bits.length === 1 && oneIn(3);
      if (!isPulse || oneIn(2)) [first, later] = [first ^ change, later ^ change];
      if (isPulse) first ^= change;
    }
    return { first, later };
  };
  return Array.from({ length: count }, (_, at) => {
    const drive = at <= opcodes.length ? usual : varied(1 + (at % 3));
    const opcode = at <= opcodes.length || oneIn(2) ? opcodes[(at % (opcodes.length + 1)) - 1] : undefined;
    const set = (levels: bigint): bigint => (opcode ? (levels | opcode.ones) & ~opcode.zeros : levels);
    return { first: set(drive.first), later: set(drive.later) };
  });
}
