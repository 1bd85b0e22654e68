import { type Cell, type Netlist, pinName, UNCONNECTED } from '../netlist/netlist.js';

export const FAULT_MODELS = ['stuck-at', 'flip'] as const;
export type FaultModelName = (typeof FAULT_MODELS)[number];

/** A stuck-at fault is the number 2 * site + stuck value. A flip has its cycle above the 32 bits that `siteOf` reads. */
export type Fault = number;

export const faultAt = (site: number, stuck: number): Fault => 2 * site + stuck;
export const siteOf = (fault: Fault): number => fault >> 1;
export const stuckOf = (fault: Fault): number => fault & 1;

const CYCLE = 2 ** 32;
export const flipAt = (site: number, cycle: number): Fault => 2 * site + (cycle + 1) * CYCLE;
export const isFlip = (fault: Fault): boolean => fault >= CYCLE;
export const cycleOf = (flip: Fault): number => Math.floor(flip / CYCLE) - 1;

/** What the column `stuck` holds: the stuck value, `flip`, or in a clocked circuit `flip@CYCLE`. */
export type Stuck = number | `flip${string}`;

export const parseStuck = (text: string): Stuck => (text.startsWith('flip') ? (text as Stuck) : Number(text));

/** Numbers the places where a fault can sit: input bits, then the pins of each cell, then output bits. */
export class Sites {
  readonly count: number;
  /** The site of each cell's first pin. */
  readonly firstPin: Int32Array;
  readonly firstOutput: number;
  /** The net at each site. */
  readonly nets: Int32Array;
  /** The cell at each site; -1 at a port. */
  readonly cellIndex: Int32Array;

  constructor(readonly netlist: Netlist) {
    const { inputs, cells, outputs } = netlist;
    this.firstOutput = cells.reduce((sites, cell) => sites + cell.nets.length, inputs.length);
    this.count = this.firstOutput + outputs.length;
    this.firstPin = new Int32Array(cells.length);
    this.nets = new Int32Array(this.count);
    this.cellIndex = new Int32Array(this.count).fill(-1);
    let site = 0;
    for (const { net } of inputs) this.nets[site++] = net;
    cells.forEach(({ nets }, index) => {
      this.firstPin[index] = site;
      for (let pin = 0; pin < nets.length; pin++) {
        this.cellIndex[site] = index;
        this.nets[site++] = nets[pin];
      }
    });
    for (const { net } of outputs) this.nets[site++] = net;
  }

  /** Undefined at a port. */
  cell(site: number): Cell | undefined {
    return this.cellIndex[site] < 0 ? undefined : this.netlist.cells[this.cellIndex[site]];
  }

  pin(site: number): number {
    return site - this.firstPin[this.cellIndex[site]];
  }

  /** Whether the site drives its net; if not, it is one of the net's loads. */
  drives(site: number): boolean {
    const cell = this.cell(site);
    return cell ? this.pin(site) >= cell.type.inputs.length : site < this.netlist.inputs.length;
  }

  /** The site that drives each net; -1 where none does. */
  drivers(): Int32Array {
    const drivers = new Int32Array(this.netlist.netCount).fill(-1);
    this.nets.forEach((net, site) => {
      if (net !== UNCONNECTED && this.drives(site)) drivers[net] = site;
    });
    return drivers;
  }

  name(site: number): string {
    const cell = this.cell(site);
    if (cell) return `${cell.name}/${pinName(cell.type, this.pin(site))}`;
    const { inputs, outputs } = this.netlist;
    return (site < inputs.length ? inputs[site] : outputs[site - this.firstOutput]).name;
  }

  /** Both faults of every site that names a net. */
  universe(): Fault[] {
    const faults: Fault[] = [];
    this.nets.forEach((net, site) => {
      if (net !== UNCONNECTED) faults.push(faultAt(site, 0), faultAt(site, 1));
    });
    return faults;
  }
}
