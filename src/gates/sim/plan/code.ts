import type { Shape } from './shape.js';

/** Where a shape's code lies, and the number of its routine (from 1) if it has one. */
export interface Place {
  readonly start: number;
  readonly end: number;
  routine: number;
  /** How many macros run it. */
  uses: number;
}

/** Compiling a routine takes as long as thousands of calls, so only the busiest code gets one. */
const MAX_ROUTINES = 48;
/** Code of one gate has no inner values to keep in registers. */
const LEAST_BYTES = 8;

/** `shapes` has one entry for each macro. Those that differ only in their taps share their code. */
export function layOutCode(
  shapes: readonly Shape[],
  isHot: boolean,
): {
  code: Uint8Array;
  routines: Uint8Array[];
  placeOf: ReadonlyMap<Shape, Place>;
} {
  const bytes: number[] = [];
  const places = new Map<string, Place>();
  const placeOf = new Map<Shape, Place>();
  for (const shape of shapes) {
    if (!placeOf.has(shape)) {
      const own = shape.code();
      const key = String.fromCharCode(...own);
      if (!places.has(key))
        places.set(key, { start: bytes.length, end: bytes.push(...own), routine: 0, uses: 0 });
      placeOf.set(shape, places.get(key) as Place);
    }
    (placeOf.get(shape) as Place).uses++;
  }
  const code = Uint8Array.from(bytes);
  const work = ({ start, end, uses }: Place): number => (end - start) * uses;
  const busiest = [...places.values()]
    .filter(({ start, end }) => end - start >= LEAST_BYTES)
    .sort((x, y) => work(y) - work(x))
    .slice(0, isHot ? MAX_ROUTINES : 0);
  busiest.forEach((place, at) => (place.routine = at + 1));
  return { code, routines: busiest.map(({ start, end }) => code.slice(start, end)), placeOf };
}
