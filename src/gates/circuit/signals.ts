import { InputError, listSome, quote } from '../../base/errors.js';
import type { Netlist, Port } from '../netlist/netlist.js';
import type { Signal } from './design.js';

const SLICE = /^(.+?)\s*\[\s*(-?\d+)\s*(?::\s*(-?\d+)\s*)?\]$/;
const NUMBER = /^(0x[\da-f]+|0b[01]+|\d+)$/i;

/** Finds the port bits that a design file names, among the inputs or among the outputs. */
export class Signals {
  private readonly ports: ReadonlyMap<string, Port>;

  constructor(
    netlist: Netlist,
    private readonly side: 'input' | 'output',
  ) {
    this.ports = new Map(netlist[`${side}Ports`].map((port) => [port.name, port]));
  }

  /** Lowest first. */
  bits(signal: Signal, place: string): number[] {
    if (typeof signal !== 'string') return signal.flatMap((item) => this.named(item.trim(), place));
    const text = signal.trim();
    const isList = /^\[.*\]$/s.test(text) && !this.ports.has(text);
    return isList ? this.bits(text.slice(1, -1).split(','), place) : this.named(text, place);
  }

  /** The signal, and the same bits further up in their ports: `repeat` in all, `stride` bits apart. */
  repeated(
    signal: Signal,
    { repeat = 1, stride }: { repeat?: number; stride?: number },
    place: string,
  ): number[][] {
    const first = this.bits(signal, place);
    const step = stride ?? first.length;
    const places = first.map((bit) => {
      const port = [...this.ports.values()].find(({ bits }) => bits.includes(bit)) as Port;
      const at = port.bits.indexOf(bit);
      if (at + (repeat - 1) * step < port.bits.length) return { bits: port.bits, at };
      throw new InputError(
        `${place}: ${repeat} repeats, ${step} bits apart, run past the ${port.bits.length} bits of ${quote(port.name)}. Check "repeat" and "stride", and name the lowest slice.`,
      );
    });
    return Array.from({ length: repeat }, (_, turn) => places.map(({ bits, at }) => bits[at + turn * step]));
  }

  private named(text: string, place: string): number[] {
    const whole = this.ports.get(text);
    if (whole) return [...whole.bits];
    const [, name, left, right = left] = SLICE.exec(text) ?? [];
    const port = this.ports.get(name);
    if (!port) {
      const known = listSome([...this.ports.keys()], 20);
      throw new InputError(
        `${place}: there is no ${this.side} ${quote(name ?? text)}. The ${this.side}s are ${known}.`,
      );
    }
    const [high, low] = [left, right].map((index) => port.indices.indexOf(Number(index)));
    if (low < 0 || high < low) {
      const declared = `${port.name}[${port.indices.at(-1)}:${port.indices[0]}]`;
      throw new InputError(
        `${place}: ${quote(text)} is no slice of ${declared}. Keep its range and its direction.`,
      );
    }
    return port.bits.slice(low, high + 1);
  }

  /** The terms and the constant of `x + y + 0xAB00`. */
  sum(signal: Signal, place: string): { terms: number[][]; offset: bigint } {
    const parts = typeof signal === 'string' && !this.ports.has(signal) ? signal.split('+') : [signal];
    const terms: number[][] = [];
    let offset = 0n;
    for (const part of parts) {
      const text = typeof part === 'string' ? part.trim() : '';
      if (NUMBER.test(text) && !this.ports.has(text)) offset += BigInt(text);
      else terms.push(this.bits(part, place));
    }
    if (terms.length === 0) throw new InputError(`${place}: the result is a constant. Name an output in it.`);
    return { terms, offset };
  }
}

/** These bits as a design file names them: whole ports, and slices of the others. */
export function signalNames(netlist: Netlist, side: 'input' | 'output', bits: readonly number[]): string[] {
  const chosen = new Set(bits);
  return netlist[`${side}Ports`].flatMap(({ name, bits, indices }) => {
    if (bits.every((bit) => chosen.has(bit))) return name;
    const slices: string[] = [];
    for (let low = 0, high = 0; low < bits.length; low = ++high) {
      if (!chosen.has(bits[low])) continue;
      while (chosen.has(bits[high + 1])) high++;
      slices.push(`${name}[${high > low ? `${indices[high]}:` : ''}${indices[low]}]`);
    }
    return slices;
  });
}
