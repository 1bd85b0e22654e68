import type { Words } from '../../circuit/operate.js';
import { wordsFor, wordsPerRow } from '../../workload/workload.js';
import type { Address, Machine } from './machine.js';
import type { Stimulus } from './stimulus.js';

export interface Rows extends Pick<Stimulus, 'signature' | 'operations' | 'rows' | 'before' | 'exact'> {
  /** If operations share no rows: how many each has, one for each lane and then any earlier ones. */
  readonly places?: number;
}

/** The patterns that are simulated at once: so many operations, from this one on. */
export interface Block {
  readonly first: number;
  readonly patterns: number;
}

/** The nets that one 32-bit word of a row drives. */
interface Group {
  readonly nets: Address;
  readonly count: number;
}

/** By lane, port and word. */
export type Ports = readonly (readonly (readonly Group[])[])[];

/** Puts a stimulus's rows on the golden planes of a program's inputs. */
export class Feeder {
  private readonly rows: Address;
  private readonly stride: number;
  private readonly places?: number;
  /** Where each operand lies in a row. */
  private readonly offsets: number[] = [];
  private readonly exact?: { readonly rows: Address; readonly ports: Ports };

  constructor(
    private readonly machine: Machine,
    { signature, rows, before, exact, places }: Rows,
  ) {
    this.places = places;
    this.stride = 4 * wordsPerRow(signature);
    this.rows = machine.reserve(this.stride + rows.byteLength) + this.stride;
    new Uint32Array(machine.buffer, this.rows).set(rows);
    if (before) new Uint32Array(machine.buffer, this.rows - this.stride).set(before);
    let offset = 0;
    for (const { width } of signature) {
      this.offsets.push(offset);
      offset += 4 * wordsFor(width);
    }
    const nets = machine.program.exact?.map((word) => [word]);
    this.exact = exact && nets && { rows: machine.store(exact), ports: this.portsOf(nets) };
  }

  portsOf(nets: Words<number>): Ports {
    const groupsOf = (word: readonly number[]): Group[] =>
      Array.from({ length: wordsFor(word.length) }, (_, at) => {
        const own = Int32Array.from(word.slice(32 * at, 32 * at + 32));
        return { nets: this.machine.store(own), count: own.length };
      });
    return nets.map((lane) => lane.map(groupsOf));
  }

  /** Gives one port of each lane an operand of the block's operations, or of those before them. */
  write(ports: Ports, port: number, operand: number, block: Block, isEarlier: boolean): void {
    const shift = isEarlier ? (this.places ? ports.length : -1) : 0;
    const start = this.rows + this.offsets[operand] + shift * this.stride;
    this.writeColumn(ports, port, start, this.stride, block);
  }

  writeExact(block: Block): void {
    if (!this.exact) return;
    const { rows, ports } = this.exact;
    this.writeColumn(ports, 0, rows, 4 * ports[0][0].length, block);
  }

  private writeColumn(
    ports: Ports,
    port: number,
    start: Address,
    stride: number,
    { first, patterns }: Block,
  ): void {
    const { places = 1 } = this;
    ports.forEach((own, lane) =>
      own[port].forEach(({ nets, count }, word) =>
        this.machine.kernel.writeGolden(
          start + (places * first + lane) * stride + 4 * word,
          places * stride,
          patterns,
          nets,
          count,
        ),
      ),
    );
  }
}
