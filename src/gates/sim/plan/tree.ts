// Guesses where a circuit's adder tree ends and its final adder begins. A wrong guess costs speed, never correctness.
import type { Macro } from './macros.js';
import { type Shape, type PlaceValues, placeValueOf } from './shape.js';

/** The place values of an adder's sum and carry, in either order, and with one inverted. */
const COUNTING: readonly PlaceValues[] = [
  [1n, 2n],
  [2n, 1n],
  [1n, -2n],
  [2n, -1n],
];

interface Adder {
  readonly isFull: boolean;
  /** By input. Other gates, such as a partial product's, come between the adder and the rest. */
  readonly isAdded: readonly boolean[];
}

/** The half and full adders that are no part of a fast adder. `readers` counts those of each node. */
export function adderTree(
  macros: readonly Macro[],
  shapes: readonly Shape[],
  readers: Int32Array,
): Set<number> {
  const adders = new Map([...new Set(shapes)].map((shape) => [shape, adderIn(shape)]));
  const [fromAdder, feedsAdder] = [new Uint8Array(readers.length), new Uint8Array(readers.length)];
  const found: number[] = [];
  macros.forEach(({ inputs, outputs }, macro) => {
    const adder = adders.get(shapes[macro]);
    // A fast adder has cells that look like one, but combine the outputs of a half adder in gates of their own.
    if (!adder || inputs.some((node, input) => fromAdder[node] && !adder.isAdded[input])) return;
    found.push(macro);
    for (const node of inputs) feedsAdder[node] = 1;
    for (const node of outputs) fromAdder[node] = 1;
  });
  // The half adders that begin a fast adder feed other gates too.
  const isInTree = (macro: number): boolean =>
    adders.get(shapes[macro])?.isFull ||
    macros[macro].outputs.every((node) => feedsAdder[node] && readers[node] === 1);
  return new Set(found.filter(isInTree));
}

function adderIn(shape: Shape): Adder | undefined {
  const outputValues = new Set(shape.outputValues).size;
  if (outputValues < 3) return undefined;
  const addedInputs = (outputs: PlaceValues): boolean[] =>
    shape.moves.map((moves) => Boolean(placeValueOf(moves, outputs, 8)));
  const isAdded = COUNTING.map(addedInputs).find((inputs) => inputs.includes(true));
  return isAdded && { isFull: outputValues === 4, isAdded };
}
