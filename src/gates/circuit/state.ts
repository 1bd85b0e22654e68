// A netlist's nets and stored bits, and what one clock cycle does to them, for any kind of value.
import { bitsOf, isLatch, startsAtOne, upsetPin } from '../netlist/flip-flops.js';
import { type Algebra, choose, evaluate, type Logic } from '../netlist/logic.js';
import { type Cell, type FlipFlop, HIGH, type Netlist, UNCONNECTED } from '../netlist/netlist.js';
import type { Circuit } from './circuit.js';
import { gatedFlipFlops } from './clocks.js';

/** Sees the value at a fault site, whenever that may have changed, and may replace it. */
export type Pass<Value> = (site: number, value: Value) => Value;

interface Register<Value> {
  readonly cell: Cell;
  readonly models: readonly FlipFlop[];
  readonly firstSite: number;
  readonly upsetPins: readonly (number | undefined)[];
  readonly stored: Value[];
  /** Each bit's clock, as last seen. */
  clocks: readonly Value[];
}

export class State<Value> {
  private readonly netlist: Netlist;
  private readonly clock: readonly number[];
  readonly nets: Value[];
  /** 1 for the nets that have changed since the gates last followed them. */
  private readonly changed: Uint8Array;
  /** Until every gate has been worked out under the present `strike`. */
  private isStale = true;
  private readonly registers = new Map<Cell, Register<Value>>();
  private readonly gated: readonly Register<Value>[];
  private readonly latches: readonly Register<Value>[];
  private strike?: Pass<Value>;

  /** The flip-flops start at their initial values, or with those of `powerUp`, in the order of `storedBitsOf`. */
  constructor(
    circuit: Pick<Circuit, 'netlist' | 'ties' | 'clocking'>,
    private readonly algebra: Algebra<Value>,
    private readonly pass: Pass<Value> = (_, value) => value,
    powerUp: readonly Value[] = [],
  ) {
    const { netlist, clocking } = circuit;
    this.netlist = netlist;
    this.clock = clocking?.clock ?? [];
    this.changed = new Uint8Array(netlist.netCount);
    this.nets = new Array<Value>(netlist.netCount).fill(algebra.constant(false));
    this.nets[HIGH] = algebra.constant(true);
    let [firstSite, bits] = [netlist.inputs.length, 0];
    for (const cell of netlist.cells) {
      if (cell.type.flipFlop) {
        const models = bitsOf(cell.type);
        const stored = models.map((_, bit) => powerUp[bits++] ?? algebra.constant(startsAtOne(cell, bit)));
        const upsetPins = models.map((_, bit) => upsetPin(cell, bit));
        // The level that a clock starts at is no edge.
        const clocks = models.map(() => algebra.constant(true));
        this.registers.set(cell, { cell, models, firstSite, upsetPins, stored, clocks });
      }
      firstSite += cell.nets.length;
    }
    const registers = [...this.registers.values()];
    const gated = gatedFlipFlops(circuit);
    this.gated = registers.filter(({ cell }) => gated.has(cell));
    this.latches = registers.filter(({ cell }) => isLatch(cell.type));
  }

  stored(): Value[] {
    return [...this.registers.values()].flatMap(({ stored }) => stored);
  }

  /** Replaces all that one cycle leaves to the next: the stored bits, and the levels of gated clocks. */
  mapMemory(replace: (value: Value) => Value): void {
    for (const { stored } of this.registers.values())
      stored.forEach((value, bit) => (stored[bit] = replace(value)));
    for (const register of this.gated) register.clocks = register.clocks.map(replace);
  }

  /** Begins a cycle with these input bits. `strike` sees where a flip can happen in it. */
  begin(inputs: readonly Value[], strike?: Pass<Value>): void {
    if (strike) {
      [this.strike, this.isStale] = [strike, true];
      for (const register of this.registers.values())
        for (const bit of register.stored.keys()) register.stored[bit] = this.struck(register, bit);
    }
    this.follow(inputs);
  }

  /** Ends the cycle: the clock rises, and falls again. */
  pulse(inputs: readonly Value[]): void {
    const high = [...inputs];
    for (const bit of this.clock) high[bit] = this.algebra.constant(true);
    this.moveClock(inputs, high, true);
    this.moveClock(high, inputs, false);
  }

  /** Lets the inputs, open latches and any asynchronous resets take effect. Returns the output bits. */
  settle(inputs: readonly Value[]): Value[] {
    const { netlist, nets, changed, pass } = this;
    netlist.inputs.forEach(({ net }, bit) => this.drive(net, pass(bit, inputs[bit])));
    let site = inputs.length;
    for (const cell of netlist.cells) {
      let isDue = this.isStale || cell.type.flipFlop !== undefined;
      for (let pin = 0; !isDue && pin < cell.type.inputs.length; pin++) isDue = changed[cell.nets[pin]] === 1;
      if (isDue) this.update(cell, site);
      site += cell.nets.length;
    }
    changed.fill(0);
    this.isStale = false;
    return netlist.outputs.map(({ net }, bit) => pass(site + bit, nets[net]));
  }

  private update(cell: Cell, site: number): void {
    const { algebra, pass, strike } = this;
    const variables = this.variablesOf(cell, site);
    const register = cell.type.flipFlop && this.registers.get(cell);
    for (let bit = 0; register && bit < register.models.length; bit++)
      register.stored[bit] = evaluate(register.models[bit].held, variables, algebra);
    for (let output = 0; output < cell.type.logic.length; output++) {
      const pin = cell.type.inputs.length + output;
      if (cell.nets[pin] === UNCONNECTED) continue;
      const value = evaluate(cell.type.logic[output], variables, algebra);
      this.drive(cell.nets[pin], pass(site + pin, strike && !register ? strike(site + pin, value) : value));
    }
  }

  private drive(net: number, value: Value): void {
    if (this.nets[net] !== value) this.changed[net] = 1;
    this.nets[net] = value;
  }

  /** A flip-flop whose own clock rises with this move loads what it saw before. So with a stuck clock, it never does. */
  private moveClock(from: readonly Value[], to: readonly Value[], isRising: boolean): void {
    const registers = [...this.registers.values()];
    this.settle(from);
    const before = registers.map(({ cell, firstSite }) => this.variablesOf(cell, firstSite));
    this.settle(to);
    registers.forEach((register, at) => {
      if (isLatch(register.cell.type)) {
        if (isRising && this.strike) this.strikeClosed(register, before[at]);
        return;
      }
      register.clocks = this.clocksOf(register, before[at], !isRising);
      const after = this.variablesOf(register.cell, register.firstSite);
      this.load(register, this.clocksOf(register, after, isRising), before[at]);
    });
    this.follow(to);
  }

  /**
   * After inputs or stored bits have changed: latches follow, and a gate that lets a new enable through makes a clock
   * edge of its own. That comes late, so its flip-flops load the new data.
   */
  private follow(inputs: readonly Value[]): void {
    if (this.gated.length + this.latches.length === 0) return;
    this.settle(inputs);
    for (const register of this.gated) {
      const variables = this.variablesOf(register.cell, register.firstSite);
      this.load(register, this.clocksOf(register, variables, false), variables);
    }
  }

  /** `level` is for a flip-flop without a clock pin. */
  private clocksOf({ models }: Register<Value>, variables: readonly Value[], level: boolean): Value[] {
    return models.map(({ clock = level }) => evaluate(clock, variables, this.algebra));
  }

  /** Loads each bit whose clock has risen. */
  private load(register: Register<Value>, clocks: readonly Value[], variables: readonly Value[]): void {
    const { algebra } = this;
    const { models, stored, clocks: earlier } = register;
    for (let bit = 0; bit < models.length; bit++) {
      const rises = algebra.and(algebra.not(earlier[bit]), clocks[bit]);
      stored[bit] = choose(rises, stored[bit], evaluate(models[bit].next, variables, algebra), algebra);
    }
    register.clocks = clocks;
  }

  /** An open latch keeps no flip, so it gets its own after the edge. */
  private strikeClosed(latch: Register<Value>, before: readonly Value[]): void {
    const { algebra } = this;
    latch.models.forEach(({ enable }, bit) => {
      const wasOpen = evaluate(enable as Logic, before, algebra);
      latch.stored[bit] = choose(wasOpen, latch.stored[bit], this.struck(latch, bit), algebra);
    });
  }

  private struck({ upsetPins, firstSite, stored }: Register<Value>, bit: number): Value {
    const pin = upsetPins[bit];
    return pin === undefined || !this.strike ? stored[bit] : this.strike(firstSite + pin, stored[bit]);
  }

  /** The values at a cell's input pins, and after them its stored bits. */
  private variablesOf(cell: Cell, firstSite: number): Value[] {
    const variables: Value[] = [];
    for (let pin = 0; pin < cell.type.inputs.length; pin++)
      variables.push(this.pass(firstSite + pin, this.nets[cell.nets[pin]]));
    const register = cell.type.flipFlop && this.registers.get(cell);
    if (register) variables.push(...register.stored);
    return variables;
  }
}
