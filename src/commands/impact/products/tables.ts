// The products of a faulty multiplier for every weight and activation, from its netlist.
import { BLOCK, PLANE } from '../../../gates/sim/assembly/layout.js';
import { GoldenRun } from '../../../gates/sim/kernel/golden.js';
import { type Address, Machine } from '../../../gates/sim/kernel/machine.js';
import type { Stimulus } from '../../../gates/sim/kernel/stimulus.js';
import { wordsFor } from '../../../gates/workload/workload.js';
import {
  activationBits,
  type Columns,
  LOWEST_WEIGHT,
  lowestActivation,
  type Multiplier,
  WEIGHT_BITS,
  WEIGHTS,
} from './multiplier.js';
import { switchedProgram } from './program.js';

/** The circuit's results at their full width, by `productIndex`. */
export interface RawTable {
  readonly columns: Columns;
  /** 32 bits each, lowest first; the last is sign-extended. So the first is what a 32-bit accumulator adds. */
  readonly limbs: readonly Int32Array[];
}

/** Each switch slows every table of its program, and each program has to be planned. */
export const FAULTS_PER_PROGRAM = 256;

/** Makes tables on demand, and fastest in ascending order of the faults. Build it with `keepingLast`. */
export class ProductTables {
  private readonly stimulus: Stimulus;
  private bench?: { readonly first: number; readonly bench: Bench };
  private faultFree?: RawTable[];

  constructor(readonly multiplier: Multiplier) {
    this.stimulus = everyPair(multiplier.columns);
  }

  /**
   * For a position in the multiplier's faults, or null for none. Of several lanes it takes the one in which the
   * fault changes the most products, so that no fault looks harmless because it sits in another lane.
   */
  raw(fault: number | null): RawTable {
    if (fault === null) return this.faultFreeLanes()[0];
    const first = fault - (fault % FAULTS_PER_PROGRAM);
    if (this.bench?.first !== first) this.bench = { first, bench: this.benchFor(first, FAULTS_PER_PROGRAM) };
    const lanes = this.bench.bench.run(fault - first);
    if (lanes.length === 1) return lanes[0];
    const changes = this.faultFreeLanes().map((good, lane) => differences(good, lanes[lane]));
    return lanes[changes.indexOf(Math.max(...changes))];
  }

  private faultFreeLanes(): RawTable[] {
    return (this.faultFree ??= this.benchFor(0, 0).run());
  }

  private benchFor(first: number, count: number): Bench {
    return new Bench(this.multiplier, this.multiplier.faults.slice(first, first + count), this.stimulus);
  }
}

/** To the kernel, a circuit with one switch on is just another fault-free circuit. */
class Bench {
  private readonly machine: Machine;
  private readonly switches: readonly number[];
  private readonly golden: GoldenRun;
  private readonly block: Address;
  private readonly columns: Columns;

  constructor(multiplier: Multiplier, faults: Multiplier['faults'], stimulus: Stimulus) {
    const { program, switches } = switchedProgram(multiplier, faults);
    this.columns = multiplier.columns;
    this.switches = switches;
    this.machine = new Machine(program);
    this.golden = new GoldenRun(this.machine, stimulus);
    this.block = this.machine.allocate(4 * BLOCK);
  }

  /** A table for each lane. */
  run(fault?: number): RawTable[] {
    const { machine, golden, block, columns } = this;
    const tables = golden.results.map(() => ({
      columns,
      limbs: Array.from({ length: wordsFor(golden.width) }, () => new Int32Array(WEIGHTS * columns)),
    }));
    if (fault !== undefined) this.turn(fault, true);
    for (const { first, patterns } of golden.blocks()) {
      tables.forEach(({ limbs }, lane) =>
        limbs.forEach((limb, at) => {
          machine.kernel.readGolden(golden.results[lane] + 4 * 32 * at, block);
          limb.set(new Int32Array(machine.buffer, block, patterns), first);
        }),
      );
    }
    if (fault !== undefined) this.turn(fault, false);
    return tables;
  }

  private turn(fault: number, isOn: boolean): void {
    const { machine } = this;
    new Int8Array(machine.buffer, machine.goldenPlane(this.switches[fault]), PLANE).fill(isOn ? -1 : 0);
  }
}

function everyPair(columns: Columns): Stimulus {
  const width = WEIGHT_BITS + activationBits(columns);
  const rows = new Uint32Array(WEIGHTS * columns).map((_, at) => {
    const weight = LOWEST_WEIGHT + Math.floor(at / columns);
    const activation = lowestActivation(columns) + (at % columns);
    return ((weight & 0xff) | (activation << WEIGHT_BITS)) & (2 ** width - 1);
  });
  const format = { widths: [width], signed: true };
  return { format, operations: rows.length, rows, counts: new Float64Array(), pairs: new Uint32Array() };
}

function differences({ limbs: x }: RawTable, { limbs: y }: RawTable): number {
  let count = 0;
  for (let at = 0; at < x[0].length; at++) {
    let limb = 0;
    while (limb < x.length && x[limb][at] === y[limb][at]) limb++;
    if (limb < x.length) count++;
  }
  return count;
}
