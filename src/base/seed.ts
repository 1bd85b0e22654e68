import { InputError } from './errors.js';

const DEFAULT_SEED = 1;

/** The seed that was given, checked, or else the default. */
export function seedOf(seed = DEFAULT_SEED): number {
  if (Number.isSafeInteger(seed) && seed >= 0) return seed;
  throw new InputError(`--seed takes a whole number from 0, not ${seed}.`);
}
