import type { RandomGenerator } from 'pure-rand/types/RandomGenerator';
import { type Circuit, signatureOf, operandWidths } from '../../gates/circuit/circuit.js';
import { nameOfBit, storedBitsOf } from '../../gates/netlist/flip-flops.js';
import { pairGenerator } from '../../gates/workload/random.js';
import { wrap } from '../../gates/numbers/formats.js';
import { wordsFor } from '../../gates/workload/workload.js';
import type { Scope } from './scopes.js';
import { sum } from '../../base/lists.js';

/** The free bits of one operation, a byte each: by lane, operand and bit; the same of any earlier one; then any power-up state. */
export type Pattern = Uint8Array;

/** The rows of a workload that a pattern holds: one for each lane, and as many again for an earlier operation. */
export const placesIn = ({ lanes, clocking }: Circuit): number =>
  lanes.length * (clocking?.carriesState ? 2 : 1);

/** The values of the operands in its first so many places. */
export function operandsIn(pattern: Pattern, circuit: Circuit, places = placesIn(circuit)): bigint[][] {
  const operands = signatureOf(circuit);
  let at = 0;
  return Array.from({ length: places }, () =>
    operands.map((operand) => {
      const digits = pattern.slice(at, at + operand.width).reverse();
      at += operand.width;
      return wrap(BigInt(`0b${digits.join('')}`), operand);
    }),
  );
}

/** The widths of the words that make up a pattern. */
export function wordsOf(circuit: Circuit, scope: Scope): number[] {
  const operands = Array.from({ length: placesIn(circuit) }, () => operandWidths(circuit)).flat();
  return scope === 'power-up' ? [...operands, storedBitsOf(circuit.netlist).length] : operands;
}

/** All their places, as a workload's rows. Only the operands' own bits are set, not those that extend a sign. */
export function rowsOf(patterns: readonly Pattern[], circuit: Circuit): Uint32Array {
  const widths = wordsOf(circuit, 'result');
  const rows = new Uint32Array(patterns.length * sum(widths.map(wordsFor)));
  let word = 0;
  for (const pattern of patterns) {
    let at = 0;
    for (const width of widths) {
      for (let bit = 0; bit < width; bit++) rows[word + (bit >> 5)] |= pattern[at++] << bit;
      word += wordsFor(width);
    }
  }
  return rows;
}

/** The flip-flops that start at 1. */
export function powerUpIn(pattern: Pattern, circuit: Circuit): string[] {
  const state = pattern.subarray(placesIn(circuit) * sum(operandWidths(circuit)));
  if (state.length === 0) return [];
  return storedBitsOf(circuit.netlist)
    .filter((_, at) => state[at])
    .map(nameOfBit);
}

/** The part of a pattern in each of its places. */
export function pairsIn(pattern: Pattern, places: number): Pattern[] {
  const bits = pattern.length / places;
  return Array.from({ length: places }, (_, place) => pattern.slice(place * bits, (place + 1) * bits));
}

export function distinct(patterns: readonly Pattern[]): Pattern[] {
  return [...new Map(patterns.map((pattern) => [Buffer.from(pattern).toString('latin1'), pattern])).values()];
}

/** It has the number's digits in these of its bits. */
export function numbered(number: number, length: number, bits: readonly number[]): Pattern {
  const pattern = new Uint8Array(length);
  for (let digit = 0; digit < bits.length; digit++) pattern[bits[digit]] = (number >> digit) & 1;
  return pattern;
}

/** Uniform bits almost never make a long carry chain, so it also draws sparse words, dense ones and runs. */
export class PatternSource {
  private readonly generator: RandomGenerator;
  private readonly spans: (readonly [start: number, end: number])[] = [];
  private readonly bits: number = 0;

  constructor(words: readonly number[], seed: number) {
    for (const width of words) {
      this.spans.push([this.bits, this.bits + width]);
      this.bits += width;
    }
    this.generator = pairGenerator(seed);
  }

  fresh(): Pattern {
    const pattern = new Uint8Array(this.bits);
    for (const span of this.spans) this.draw(pattern.subarray(...span));
    return pattern;
  }

  /** What exposes one hard fault is often close to what exposes the next. */
  near(parents: readonly Pattern[]): Pattern {
    const pattern = parents[this.below(parents.length)].slice();
    do {
      const word = pattern.subarray(...this.spans[this.below(this.spans.length)]);
      const [change, at] = [this.below(8), this.below(word.length)];
      if (change === 0) word.copyWithin(1, 0);
      else if (change === 1) word.copyWithin(0, 1);
      else if (change === 2) this.draw(word.subarray(at, at + 1 + this.below(word.length)));
      else word[at] ^= 1;
    } while (this.below(2) === 0);
    return pattern;
  }

  private draw(word: Uint8Array): void {
    const style = this.below(4);
    const rarity = style < 2 ? 2 : 4 << this.below(4);
    const isInRuns = style === 3;
    let usual = this.below(2);
    for (let at = 0; at < word.length; at++) {
      word[at] = usual ^ Number(this.below(rarity) === 0);
      if (isInRuns) usual = word[at];
    }
  }

  private below(limit: number): number {
    return Math.floor(((this.generator.next() >>> 0) / 2 ** 32) * limit);
  }
}
