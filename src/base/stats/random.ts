import { createHash } from 'node:crypto';
import { xoroshiro128plusFromState } from 'pure-rand/generator/xoroshiro128plus';
import type { RandomGenerator } from 'pure-rand/types/RandomGenerator';

/** Hashed, because the generator gives nearby seeds similar first draws. */
export function stateFrom(seed: number, purpose: string): number[] {
  const digest = createHash('sha256').update(`${purpose} ${seed}`).digest();
  return [0, 4, 8, 12].map((at) => digest.readInt32LE(at));
}

/** Each purpose has draws of its own, so that one use of a seed does not shift another. */
export function generatorFor(seed: number, purpose: string): RandomGenerator {
  return xoroshiro128plusFromState(stateFrom(seed, purpose));
}
