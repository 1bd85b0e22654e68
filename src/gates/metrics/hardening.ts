import { type Circuit, isResultSigned, MAX_RESULT_BITS, resultTypeOf } from '../circuit/circuit.js';
import { InputError, quote } from '../../base/errors.js';
import { type Range, rangeOf, wrap, integerType } from '../numbers/formats.js';
import type { Invalidity } from './sums.js';

/** Changes a result. */
export type Correction =
  | { readonly kind: 'fap' | 'clamp'; readonly bounds: Range }
  | { readonly kind: 'sign-extend'; readonly bits: number };

/** Keeps the result, and may flag it. */
export type Detection = { readonly kind: 'residue'; readonly modulus: bigint } | { readonly kind: 'alarms' };

/** What software does with each result. */
export type Hardening = { readonly kind: 'none' } | Correction | Detection;

export function isDetection(hardening: Hardening): hardening is Detection {
  return hardening.kind === 'residue' || hardening.kind === 'alarms';
}

/** A hardening as the user asked for it: bounds and bits that were left out come from the fault-free results. */
export interface HardeningRequest {
  readonly text: string;
  resolve(results: Range, signed: boolean): Hardening;
}

const FORMS = 'none, fap[:LO..HI], clamp[:LO..HI], sign-extend[:BITS], residue[:M] or alarms';
const MAX_MODULUS = 65_536;
/** The widths of the integers that software has. */
const WORD_BITS = [16, 32, 64];

export function parseHardening(text: string): HardeningRequest {
  const [, kind, argument] = /^([^:]*)(?::(.*))?$/s.exec(text) as (string | undefined)[];
  const refuse = (why: string): InputError => new InputError(`--harden ${quote(text)}: ${why}.`);
  if ((kind === 'none' || kind === 'alarms') && argument === undefined)
    return { text, resolve: () => ({ kind }) };
  if (kind === 'residue') {
    const modulus = /^\d+$/.test(argument ?? '3') ? BigInt(argument ?? 3) : 0n;
    if (modulus < 2 || modulus > MAX_MODULUS)
      throw refuse(`M must be a whole number from 2 to ${MAX_MODULUS}, as in residue:3`);
    return { text, resolve: () => ({ kind, modulus }) };
  }
  if (kind === 'sign-extend') {
    if (argument !== undefined && !/^[1-9]\d{0,5}$/.test(argument)) {
      throw refuse('BITS must be a whole number from 1, as in sign-extend:16');
    }
    return {
      text,
      resolve: (results, signed) => ({ kind, bits: Number(argument ?? wordFor(results, signed)) }),
    };
  }
  if (kind !== 'fap' && kind !== 'clamp') throw refuse(`use ${FORMS}`);
  if (argument === undefined) return { text, resolve: (bounds) => ({ kind, bounds }) };
  const ends = /^([+-]?\d+)\.\.([+-]?\d+)$/.exec(argument);
  if (!ends) throw refuse(`write the bounds as two whole numbers, as in ${kind}:-16256..16384`);
  const bounds = { low: BigInt(ends[1]), high: BigInt(ends[2]) };
  if (bounds.low > bounds.high) throw refuse('the lower bound comes first');
  return { text, resolve: () => ({ kind, bounds }) };
}

function wordFor({ low, high }: Range, signed: boolean): number {
  const holds = (bits: number): boolean =>
    [low, high].every((end) => wrap(end, integerType(bits, signed)) === end);
  return WORD_BITS.find(holds) ?? MAX_RESULT_BITS;
}

/** Bounds may reach beyond what a result can hold, but not lie wholly outside it. */
export function checkHardening(request: HardeningRequest, circuit: Circuit, name: string): void {
  const { low, high } = rangeOf(resultTypeOf(circuit));
  const hardening = request.resolve({ low, high }, isResultSigned(circuit));
  if (hardening.kind === 'residue' && !circuit.op) {
    throw new InputError(
      `--harden residue predicts from the operands, and ${name} has none. Name them in a design file.`,
    );
  }
  if ('bounds' in hardening && (hardening.bounds.high < low || hardening.bounds.low > high)) {
    throw new InputError(
      `--harden ${quote(request.text)}: the results of ${name} lie in ${low}..${high}. Give bounds within that range.`,
    );
  }
}

/** The value that software keeps of a result. */
export function harden(result: bigint, hardening: Hardening, signed: boolean): bigint {
  if (hardening.kind === 'none' || isDetection(hardening)) return result;
  if (hardening.kind === 'sign-extend') return wrap(result, integerType(hardening.bits, signed));
  const { low, high } = hardening.bounds;
  if (result >= low && result <= high) return result;
  if (hardening.kind === 'fap') return 0n;
  return result < low ? low : high;
}

/** What software may keep of results in this range. */
export function hardenedRange(results: Range, hardening: Hardening, signed: boolean): Range {
  if (hardening.kind === 'none' || isDetection(hardening)) return results;
  const kept =
    hardening.kind === 'sign-extend' ? rangeOf(integerType(hardening.bits, signed)) : hardening.bounds;
  // FAP gives 0 too.
  const [low, high] = [kept.low < 0n ? kept.low : 0n, kept.high > 0n ? kept.high : 0n];
  return { low: low > results.low ? low : results.low, high: high < results.high ? high : results.high };
}

export function isFlagged(
  hardening: Hardening,
  { result, exact, alarm, invalid }: { result: bigint; exact: bigint; alarm: boolean; invalid?: Invalidity },
): boolean {
  // Software cannot check a result that never comes.
  if (hardening.kind === 'residue')
    return invalid !== 'missing' && (result - exact) % hardening.modulus !== 0n;
  return hardening.kind === 'alarms' && alarm;
}
