import { stateFrom } from './random.js';
import { mix } from './hash.js';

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
      for (const key of keys) [left, right] = [right, (left + (mix(right ^ key) >>> 0)) % side];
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
