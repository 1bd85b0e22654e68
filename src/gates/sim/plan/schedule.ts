import { groupBy } from '../../../base/group.js';
import { sumOf } from '../../../base/sum.js';
import { countReaders, type Macro } from './macros.js';
import { OffsetRuns, type OffsetUse, rankOf } from './offsets.js';
import { INVERTED, type Shape, type Weights } from './shape.js';
import type { FlipTables } from './tables.js';

/** Faults go by their position in the fault list. */
export interface TabulatedFaults {
  readonly byMacro: readonly (readonly number[])[];
  /** For each fault, its table among `all`. */
  readonly tables: Int32Array;
  readonly all: FlipTables;
}

export interface Hardware {
  readonly nodeCount: number;
  readonly macros: readonly Macro[];
  readonly shapes: readonly Shape[];
  readonly faults: TabulatedFaults;
  /** The nodes that are read from beyond these macros. */
  readonly kept: ReadonlySet<number>;
  /** By macro. They count modulo 2^width. */
  readonly weights: readonly (Weights | undefined)[];
  readonly width: number;
}

/** What the kernel does for one macro in each block. */
export interface Step {
  readonly macro: number;
  readonly minterms: number;
  /** For each flip of the outputs, the buffer with its errors. Buffer 0 has those without a fault. */
  readonly buffers: number[];
  /** The flips that are simulated; earlier steps have derived the others. */
  readonly simulated: number[];
  /** If its outputs have weights, its flips have the errors of offsets, and none is simulated. */
  readonly weighed?: OffsetUse & { readonly outputValues: Uint8Array };
  /** The inputs whose flip this step derives for a later one, and the buffers to put them in. */
  readonly derived: { readonly input: number; readonly buffer: number }[];
  readonly faultCount: number;
}

/** A run of steps that needs nothing from the others. */
export interface Slice {
  readonly steps: readonly Step[];
  readonly bufferCount: number;
  /** The faults of all steps, in order, and where the table of each starts in `flips`. */
  readonly faults: Int32Array;
  readonly tables: Int32Array;
  readonly flips: Uint8Array;
}

/** A flip of a net that one macro alone reads has the errors of that macro's flips, picked pattern by pattern. */
interface Derivation {
  readonly input: number;
  readonly driver: number;
  readonly flip: number;
}

// Each slice repeats the golden run, so there must not be many; its buckets should fit the cache.
const SLICE_MACROS = 384;
const MAX_SLICES = 64;
/** Roughly, beside a macro with weights. */
const SIMULATED_COST = 4;

export function schedule(hardware: Hardware): Slice[] {
  const { shapes, faults } = hardware;
  const { byMacro, tables, all } = faults;
  const needed = byMacro.map((list) => list.reduce((flips, fault) => flips | all.used(tables[fault]), 0));
  const flipsAfter = (macro: number, input: number): number =>
    all.used(shapes[macro].tableOf(input, INVERTED, all));
  const derivations = findDerivations(hardware, flipsAfter, needed);
  const order = depthFirst(derivations, hardware.weights).filter((macro) => needed[macro] !== 0);
  const parts = divide(order, (macro) => (hardware.weights[macro] ? 1 : SIMULATED_COST));
  // Flips near the inputs travel furthest. With the long tasks first, the threads finish together.
  const slices = parts.reverse().map((part) => sliceOf(part, { ...hardware, needed, derivations }));
  // With few faults, one may hold nothing but steps that derive for another.
  return slices.filter((slice) => slice.faults.length > 0);
}

/** Into runs of about equal cost. */
function divide(order: readonly number[], costOf: (macro: number) => number): number[][] {
  const count = Math.min(MAX_SLICES, Math.ceil(order.length / SLICE_MACROS));
  const total = sumOf(order, costOf);
  let spent = 0;
  return [...groupBy(order, (macro) => Math.ceil(((spent += costOf(macro)) * count) / total)).values()];
}

/** By macro. */
interface Demands extends Hardware {
  /** Bit f is set if the errors of flip f are needed. */
  readonly needed: readonly number[];
  readonly derivations: readonly (readonly Derivation[])[];
}

/** A flip whose reader lies in another slice is simulated instead of derived. */
function sliceOf(part: readonly number[], demands: Demands): Slice {
  const { macros, shapes, faults, weights, width, needed, derivations } = demands;
  const buffersOf = new Map(
    part.map((macro) => [macro, new Array<number>(1 << macros[macro].outputs.length).fill(0)]),
  );
  const free: number[] = [];
  let bufferCount = 1;
  const takeBuffer = (): number => free.pop() ?? bufferCount++;
  const runs = new OffsetRuns({ take: takeBuffer, release: (buffer) => free.push(buffer) }, width);

  const steps = [...buffersOf].map(([macro, buffers]): Step => {
    const own = weights[macro];
    const weighed = own && { ...runs.next(own), outputValues: shapes[macro].outputValues };
    const flips = [1, 2, 3].filter((flip) => needed[macro] & (1 << flip) && buffers[flip] === 0);
    for (const flip of flips) buffers[flip] = takeBuffer();
    const simulated = weighed ? [] : flips;
    const derived = derivations[macro].flatMap(({ input, driver, flip }) => {
      const waiting = buffersOf.get(driver);
      return waiting ? { input, buffer: (waiting[flip] = takeBuffer()) } : [];
    });
    free.push(...buffers.filter((buffer) => buffer !== 0));
    const minterms = 1 << macros[macro].inputs.length;
    return {
      macro,
      minterms,
      buffers,
      simulated,
      derived,
      faultCount: faults.byMacro[macro].length,
      weighed,
    };
  });
  const positions = new Int32Array(([] as number[]).concat(...part.map((macro) => faults.byMacro[macro])));
  const tables = positions.map((fault) => faults.tables[fault]);
  return { steps, bufferCount, faults: positions, ...faults.all.excerpt(tables) };
}

/** What each macro derives for its drivers. Adds the flips that this takes to `needed`. */
function findDerivations(
  { nodeCount, macros, kept, weights }: Hardware,
  flipsAfter: (macro: number, input: number) => number,
  needed: number[],
): Derivation[][] {
  const readerCount = countReaders(macros, nodeCount);
  const driverOf = new Int32Array(nodeCount).fill(-1);
  macros.forEach(({ outputs }, macro) => {
    for (let at = 0; at < outputs.length && !weights[macro]; at++) driverOf[outputs[at]] = macro;
  });
  return macros.map(({ inputs }, macro) => {
    const derivations: Derivation[] = [];
    inputs.forEach((node, input) => {
      const driver = driverOf[node];
      if (driver < 0 || readerCount[node] !== 1 || kept.has(node)) return;
      const flip = 1 << macros[driver].outputs.indexOf(node);
      if (!(needed[driver] & (1 << flip))) return;
      needed[macro] |= flipsAfter(macro, input);
      derivations.push({ input, driver, flip });
    });
    return derivations;
  });
}

/**
 * From outputs to inputs, each macro as soon as its derived flips are there, so that few buffers are alive.
 * Those with weights come first, and equal ones in a row.
 */
function depthFirst(derivations: Demands['derivations'], weights: Hardware['weights']): number[] {
  const awaited = new Int32Array(derivations.length);
  for (const { driver } of derivations.flat()) awaited[driver]++;
  const ranks = derivations.map((_, macro) => (weights[macro] ? rankOf(weights[macro]) : -1));
  const ready = [...ranks.keys()].filter((macro) => awaited[macro] === 0).sort((x, y) => ranks[x] - ranks[y]);
  const order: number[] = [];
  for (let macro = ready.pop(); macro !== undefined; macro = ready.pop()) {
    order.push(macro);
    for (const { driver } of derivations[macro]) if (--awaited[driver] === 0) ready.push(driver);
  }
  return order;
}
