import { InputError, printable } from '../../base/errors.js';
import type { Netlist } from '../netlist/netlist.js';
import type { Values } from './design.js';
import { Signals } from './signals.js';

/** Keeps track of which input bits have a source. */
export class Inputs {
  readonly signals: Signals;
  private readonly driven = new Set<number>();

  constructor(private readonly netlist: Netlist) {
    this.signals = new Signals(netlist, 'input');
  }

  claim(bits: Iterable<number>, place: string): number[] {
    return [...bits].map((bit) => {
      if (this.driven.has(bit)) throw this.drivenTwice(bit, place);
      this.driven.add(bit);
      return bit;
    });
  }

  free(bits: readonly number[]): number[] {
    return bits.filter((bit) => !this.driven.has(bit));
  }

  /** By bit. */
  values(values: Values, placeOf: (signal: string) => string): Map<number, boolean> {
    const levels = new Map<number, boolean>();
    for (const [signal, value] of Object.entries(values)) {
      const place = placeOf(signal);
      const bits = this.signals.bits(signal, place);
      const fits =
        value === BigInt.asUintN(bits.length, value) ||
        (bits.length > 1 && value === BigInt.asIntN(bits.length, value));
      if (!fits)
        throw new InputError(
          `${place}: ${value} does not fit the ${bits.length}-bit input ${printable(signal)}.`,
        );
      bits.forEach((bit, at) => {
        if (levels.has(bit)) throw this.drivenTwice(bit, place);
        levels.set(bit, ((value >> BigInt(at)) & 1n) === 1n);
      });
    }
    return levels;
  }

  private drivenTwice(bit: number, place: string): InputError {
    const name = printable(this.netlist.inputs[bit].name);
    return new InputError(
      `${place}: input ${name} is driven twice. Use it in only one of tie, clock, setup or steps, and the operands.`,
    );
  }
}
