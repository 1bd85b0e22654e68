// How many faults to draw for a wanted margin, before any result is known.
import { InputError } from '../errors.js';
import { boundary } from './bisect.js';
import { twoSidedQuantile, DEFAULT_CONFIDENCE } from './interval.js';

export interface MarginOptions {
  /** Half the width of the wanted interval, as a share. */
  readonly margin?: number;
  readonly confidence?: number;
  /** The normal quantile itself, in place of `confidence`: the papers round it to 2.58. */
  readonly t?: number;
}

/** `confidence` and `t` say the same, whichever of them was given. */
export type Precision = Required<MarginOptions>;

const DEFAULT_MARGIN = 0.01;
/** Beyond this the confidence cannot be told from 1. */
const LARGEST_T = 7;

/** The flags that were given, checked, or else the defaults. */
export function precisionOf(options: MarginOptions, defaultMargin = DEFAULT_MARGIN): Precision {
  const { margin = defaultMargin, t } = options;
  if (!(margin > 0 && margin < 0.5))
    throw new InputError(`--margin takes a share above 0 and below 50%, as in 0.01 or 1%, not ${margin}.`);
  if (t === undefined) {
    const confidence = options.confidence ?? DEFAULT_CONFIDENCE;
    return { margin, confidence, t: twoSidedQuantile(confidence) };
  }
  if (options.confidence !== undefined)
    throw new InputError('--t and --confidence say the same thing in two ways. Give only one of them.');
  if (!(t > 0 && t <= LARGEST_T))
    throw new InputError(
      `--t takes a normal quantile above 0 and up to ${LARGEST_T}, such as 2.58, not ${t}. For a share, use --confidence.`,
    );
  return { margin, confidence: boundary((share) => twoSidedQuantile(share) < t, 0, 1), t };
}

/** The one-step formula for a rate near `p`, rounded to the nearest as in the papers, but never to nothing. */
export function sampleSize(
  population: number,
  { margin, t }: Omit<Precision, 'confidence'>,
  p = 0.5,
): number {
  if (population <= 1) return population;
  const unlimited = (t * t * p * (1 - p)) / margin ** 2;
  const size = population === Infinity ? unlimited : population / (1 + (population - 1) / unlimited);
  return Math.max(1, Math.round(size));
}
