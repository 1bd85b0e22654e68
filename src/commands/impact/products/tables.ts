// The products of a faulty multiplier for every weight and activation, from its netlist.
import { type Evaluate, evaluatorOf, type Limbs } from '../../../gates/sim/evaluate.js';
import {
  activationBits,
  type TableWidth,
  LOWEST_WEIGHT,
  lowestActivation,
  type Multiplier,
  WEIGHT_BITS,
  WEIGHTS,
} from './multiplier.js';

/** The circuit's results at their full width, by `productIndex`. */
export interface RawTable {
  readonly columns: TableWidth;
  /** The first is what a 32-bit accumulator adds. */
  readonly limbs: Limbs;
}

/** Each fault slows every table of its program, and each program has to be planned. */
export const FAULTS_PER_PROGRAM = 256;

/** Makes tables on demand, and fastest in ascending order of the faults. Build it with `keepingLast`. */
export class ProductTables {
  private readonly widths: readonly number[];
  private readonly rows: Uint32Array;
  private batch?: { readonly first: number; readonly evaluate: Evaluate };
  private faultFree?: Limbs[];

  constructor(readonly multiplier: Multiplier) {
    const widths = [WEIGHT_BITS, activationBits(multiplier.columns)];
    this.widths = multiplier.swap ? widths.reverse() : widths;
    this.rows = everyPair(multiplier);
  }

  /** For a position in the multiplier's faults, or null for none. */
  raw(fault: number | null): RawTable {
    const limbs = fault === null ? this.faultFreeLanes()[0] : this.worstLane(this.faultyLanes(fault));
    return { columns: this.multiplier.columns, limbs };
  }

  /** The one with the most wrong products, so that no fault looks harmless because it sits in another lane. */
  private worstLane(lanes: readonly Limbs[]): Limbs {
    if (lanes.length === 1) return lanes[0];
    const changes = this.faultFreeLanes().map((good, lane) => differences(good, lanes[lane]));
    return lanes[changes.indexOf(Math.max(...changes))];
  }

  private faultyLanes(fault: number): Limbs[] {
    const { circuit, faults } = this.multiplier;
    const first = fault - (fault % FAULTS_PER_PROGRAM);
    if (this.batch?.first !== first) {
      const evaluate = evaluatorOf(circuit, faults.slice(first, first + FAULTS_PER_PROGRAM), this.widths);
      this.batch = { first, evaluate };
    }
    return this.batch.evaluate(this.rows, faults[fault]);
  }

  private faultFreeLanes(): Limbs[] {
    this.faultFree ??= evaluatorOf(this.multiplier.circuit, [], this.widths)(this.rows);
    return this.faultFree;
  }
}

/** By `productIndex`. */
function everyPair({ columns, swap }: Multiplier): Uint32Array {
  const rows = new Uint32Array(2 * WEIGHTS * columns);
  const [weightAt, activationAt] = swap ? [1, 0] : [0, 1];
  const [weightMask, activationMask] = [2 ** WEIGHT_BITS - 1, 2 ** activationBits(columns) - 1];
  for (let at = 0; at < WEIGHTS * columns; at++) {
    rows[2 * at + weightAt] = (LOWEST_WEIGHT + Math.floor(at / columns)) & weightMask;
    rows[2 * at + activationAt] = (lowestActivation(columns) + (at % columns)) & activationMask;
  }
  return rows;
}

function differences(x: Limbs, y: Limbs): number {
  let count = 0;
  for (let at = 0; at < x[0].length; at++) {
    let limb = 0;
    while (limb < x.length && x[limb][at] === y[limb][at]) limb++;
    if (limb < x.length) count++;
  }
  return count;
}
