import { stateFrom } from './random.js';

/**
 * The numbers below `size` in an order that the seed decides: a Feistel network, walked until it lands in range.
 * Any draw can be worked out alone, so a sample needs no memory and can be cut into parts.
 */
export function permutation(size: number, seed: number, purpose: string): (draw: number) => number {
  const keys = [0, 1, 2].flatMap((part) => stateFrom(seed, `${purpose} ${part}`));
  const side = Math.ceil(Math.sqrt(size));
  return (draw) => {
    let value = draw;
    do {
      let [left, right] = [Math.floor(value / side), value % side];
      for (const key of keys) [left, right] = [right, (left + scrambled(right ^ key)) % side];
      value = left * side + right;
    } while (value >= size);
    return value;
  };
}

/** `size` distinct numbers below `population`, or all of them. A larger sample starts with the smaller one. */
export function sampleOf(population: number, size: number, seed: number, purpose: string): number[] {
  const draw = permutation(population, seed, purpose);
  return Array.from({ length: Math.min(size, population) }, (_, at) => draw(at));
}

/** Each bit of the result depends on every bit of the word. */
function scrambled(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return (twice ^ (twice >>> 16)) >>> 0;
}
