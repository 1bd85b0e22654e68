// What one operation does to a netlist, for any kind of value: on planes it simulates, on a graph it unrolls.
import { bitsOf, isLatch, startsAtOne, upsetPin } from '../netlist/flip-flops.js';
import { type Algebra, evaluate, type Logic, mux } from '../netlist/logic.js';
import { type Cell, type FlipFlop, HIGH, type Netlist, UNCONNECTED } from '../netlist/netlist.js';
import type { Circuit } from './circuit.js';
import { gatedFlipFlops } from './clocks.js';

/** Sees the value at a fault site, each time that it is worked out, and may replace it. */
export type Pass<Value> = (site: number, value: Value) => Value;

/**
 * Likewise sees where a flip can strike: a gate's output throughout a cycle, and a stored bit as the cycle begins, or
 * in a latch that is open then, once the clock has closed it.
 */
export type Strike<Value> = (site: number, cycle: number, value: Value) => Value;

/** The cycles from the operands to the result. The last is the one in which it is read; without a clock there is only 0. */
export function cyclesOf(clocking: Circuit['clocking']): number[] {
  return clocking ? Array.from({ length: clocking.latency + 1 }, (_, edges) => edges + 1) : [0];
}

/**
 * The output bits at the end of an operation, given the input bits that carry operands.
 * The flip-flops start at their initial values, or with those of `powerUp`, in the order of `storedBitsOf`.
 */
export function operate<Value>(
  circuit: Pick<Circuit, 'netlist' | 'ties' | 'clocking'>,
  operands: ReadonlyMap<number, Value>,
  algebra: Algebra<Value>,
  pass: Pass<Value>,
  powerUp: readonly Value[] = [],
  strike?: Strike<Value>,
): Value[] {
  const cycles = [...cyclesIn(circuit, operands, algebra, pass, powerUp, strike)];
  return cycles[cycles.length - 1].outputs();
}

/** An operation as it stands, until its next cycle begins. */
export interface Moment<Value> {
  outputs(): Value[];
  /** By stored bit. */
  stored(): Value[];
}

/** As `operate`, but pauses wherever the result could be read: at latency 0, 1, and so on up to the circuit's. */
export function* cyclesIn<Value>(
  { netlist, ties, clocking }: Pick<Circuit, 'netlist' | 'ties' | 'clocking'>,
  operands: ReadonlyMap<number, Value>,
  algebra: Algebra<Value>,
  pass: Pass<Value>,
  powerUp: readonly Value[] = [],
  strike?: Strike<Value>,
): Generator<Moment<Value>> {
  const state = new State(netlist, algebra, pass, powerUp, gatedFlipFlops({ netlist, ties, clocking }));
  const inputs = netlist.inputs.map((_, bit) => algebra.constant(ties.get(bit) ?? false));
  const cycle = (): void => {
    const high = [...inputs];
    for (const bit of clocking?.clock ?? []) high[bit] = algebra.constant(true);
    state.moveClock(inputs, high, true);
    state.moveClock(high, inputs, false);
  };
  for (const changes of clocking?.setup ?? []) {
    changes.forEach((value, bit) => (inputs[bit] = algebra.constant(value)));
    state.follow(inputs);
    cycle();
  }
  operands.forEach((value, bit) => (inputs[bit] = value));
  for (const [edges, number] of cyclesOf(clocking).entries()) {
    if (edges > 0) cycle();
    if (strike) state.expose((site, value) => strike(site, number, value));
    if (strike || edges === 0) state.follow(inputs);
    yield { outputs: () => state.settle(inputs), stored: () => state.stored() };
  }
}

interface Register<Value> {
  readonly cell: Cell;
  readonly models: readonly FlipFlop[];
  readonly firstSite: number;
  readonly upsetPins: readonly (number | undefined)[];
  readonly stored: Value[];
  /** Each bit's clock, as last seen. */
  clocks?: readonly Value[];
}

const CHOOSE = mux(0, 1, 2);

class State<Value> {
  private readonly nets: Value[];
  private readonly registers = new Map<Cell, Register<Value>>();
  private readonly gated: readonly Register<Value>[];
  private readonly latches: readonly Register<Value>[];
  private strike?: Pass<Value>;

  constructor(
    private readonly netlist: Netlist,
    private readonly algebra: Algebra<Value>,
    private readonly pass: Pass<Value>,
    powerUp: readonly Value[],
    gated: ReadonlySet<Cell>,
  ) {
    this.nets = new Array<Value>(netlist.netCount).fill(algebra.constant(false));
    this.nets[HIGH] = algebra.constant(true);
    let [firstSite, bits] = [netlist.inputs.length, 0];
    for (const cell of netlist.cells) {
      if (cell.type.flipFlop) {
        const models = bitsOf(cell.type);
        const stored = models.map((_, bit) => powerUp[bits++] ?? algebra.constant(startsAtOne(cell, bit)));
        const upsetPins = models.map((_, bit) => upsetPin(cell, bit));
        this.registers.set(cell, { cell, models, firstSite, upsetPins, stored });
      }
      firstSite += cell.nets.length;
    }
    const registers = [...this.registers.values()];
    this.gated = registers.filter(({ cell }) => gated.has(cell));
    this.latches = registers.filter(({ cell }) => isLatch(cell.type));
  }

  stored(): Value[] {
    return [...this.registers.values()].flatMap(({ stored }) => stored);
  }

  /** Begins a cycle in which flips can strike. */
  expose(strike: Pass<Value>): void {
    this.strike = strike;
    for (const register of this.registers.values())
      for (const bit of register.stored.keys()) register.stored[bit] = this.struck(register, bit);
  }

  /** Lets the inputs, open latches and any asynchronous resets take effect. Returns the output bits. */
  settle(inputs: readonly Value[]): Value[] {
    const { netlist, nets, algebra, pass, strike } = this;
    netlist.inputs.forEach(({ net }, bit) => (nets[net] = pass(bit, inputs[bit])));
    let site = inputs.length;
    for (const cell of netlist.cells) {
      const variables = this.variablesOf(cell, site);
      const register = cell.type.flipFlop && this.registers.get(cell);
      for (let bit = 0; register && bit < register.models.length; bit++)
        register.stored[bit] = evaluate(register.models[bit].held, variables, algebra);
      for (let output = 0; output < cell.type.logic.length; output++) {
        const pin = cell.type.inputs.length + output;
        if (cell.nets[pin] === UNCONNECTED) continue;
        const value = evaluate(cell.type.logic[output], variables, algebra);
        nets[cell.nets[pin]] = pass(site + pin, strike && !register ? strike(site + pin, value) : value);
      }
      site += cell.nets.length;
    }
    return netlist.outputs.map(({ net }, bit) => pass(site + bit, nets[net]));
  }

  /** A flip-flop whose own clock rises with this move loads what it saw before. So with a stuck clock, it never does. */
  moveClock(from: readonly Value[], to: readonly Value[], isRising: boolean): void {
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
  follow(inputs: readonly Value[]): void {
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

  /** Loads each bit whose clock has risen. The level that a clock starts at is no edge. */
  private load(register: Register<Value>, clocks: readonly Value[], variables: readonly Value[]): void {
    const { algebra } = this;
    const { models, stored, clocks: earlier = clocks } = register;
    for (let bit = 0; bit < models.length && earlier !== clocks; bit++) {
      const rises = algebra.and(algebra.not(earlier[bit]), clocks[bit]);
      stored[bit] = evaluate(
        CHOOSE,
        [rises, stored[bit], evaluate(models[bit].next, variables, algebra)],
        algebra,
      );
    }
    register.clocks = clocks;
  }

  /** An open latch keeps no flip, so it gets its own after the edge. */
  private strikeClosed(latch: Register<Value>, before: readonly Value[]): void {
    const { algebra } = this;
    latch.models.forEach(({ enable }, bit) => {
      const wasOpen = evaluate(enable as Logic, before, algebra);
      latch.stored[bit] = evaluate(CHOOSE, [wasOpen, latch.stored[bit], this.struck(latch, bit)], algebra);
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
