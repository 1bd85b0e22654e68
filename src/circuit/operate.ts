// What one operation does to a netlist, for any kind of value: on planes it simulates, on a graph it unrolls.
import { type Algebra, evaluate, mux } from '../netlist/logic.js';
import { type Cell, type FlipFlop, HIGH, type Netlist, UNCONNECTED } from '../netlist/netlist.js';
import type { Circuit } from './circuit.js';

/** Sees the value at a fault site, each time that it is worked out, and may replace it. */
export type Pass<Value> = (site: number, value: Value) => Value;

/**
 * Likewise sees where a flip can strike: a gate's output throughout a cycle, and a flip-flop's stored bit as the cycle
 * begins.
 */
export type Strike<Value> = (site: number, cycle: number, value: Value) => Value;

/** The cycles from the operands to the result. The last is the one in which it is read; without a clock there is only 0. */
export function cyclesOf(clocking: Circuit['clocking']): number[] {
  return clocking ? Array.from({ length: clocking.latency + 1 }, (_, edges) => edges + 1) : [0];
}

/** The pin that stands for a flip-flop's stored bit: its first output in use. */
export function upsetPin({ type, nets }: Cell): number {
  return Math.max(
    type.inputs.length,
    nets.findIndex((net, pin) => pin >= type.inputs.length && net !== UNCONNECTED),
  );
}

/**
 * The output bits at the end of an operation, given the input bits that carry operands.
 * The flip-flops start at their initial values, or with those of `powerUp`, in the netlist's order.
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
  /** By flip-flop. */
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
  const state = new State(netlist, algebra, pass, powerUp);
  const inputs = netlist.inputs.map((_, bit) => algebra.constant(ties.get(bit) ?? false));
  const cycle = (): void => {
    const high = [...inputs];
    for (const bit of clocking?.clock ?? []) high[bit] = algebra.constant(true);
    state.moveClock(inputs, high, true);
    state.moveClock(high, inputs, false);
  };
  for (const changes of clocking?.setup ?? []) {
    changes.forEach((value, bit) => (inputs[bit] = algebra.constant(value)));
    cycle();
  }
  operands.forEach((value, bit) => (inputs[bit] = value));
  for (const [edges, number] of cyclesOf(clocking).entries()) {
    if (edges > 0) cycle();
    if (strike) state.expose((site, value) => strike(site, number, value));
    yield { outputs: () => state.settle(inputs), stored: () => state.stored() };
  }
}

interface Register<Value> {
  readonly cell: Cell;
  readonly model: FlipFlop;
  readonly firstSite: number;
  stored: Value;
}

const LOAD = mux(0, 1, 2);

class State<Value> {
  private readonly nets: Value[];
  private readonly registers = new Map<Cell, Register<Value>>();
  private strike?: Pass<Value>;

  constructor(
    private readonly netlist: Netlist,
    private readonly algebra: Algebra<Value>,
    private readonly pass: Pass<Value>,
    powerUp: readonly Value[],
  ) {
    this.nets = new Array<Value>(netlist.netCount).fill(algebra.constant(false));
    this.nets[HIGH] = algebra.constant(true);
    let firstSite = netlist.inputs.length;
    for (const cell of netlist.cells) {
      if (cell.type.flipFlop) {
        const stored = powerUp[this.registers.size] ?? algebra.constant(cell.startsAtOne ?? false);
        this.registers.set(cell, { cell, model: cell.type.flipFlop, firstSite, stored });
      }
      firstSite += cell.nets.length;
    }
  }

  stored(): Value[] {
    return [...this.registers.values()].map(({ stored }) => stored);
  }

  /** Begins a cycle in which flips can strike. */
  expose(strike: Pass<Value>): void {
    this.strike = strike;
    for (const register of this.registers.values())
      register.stored = strike(register.firstSite + upsetPin(register.cell), register.stored);
  }

  /** Lets the inputs and any asynchronous resets take effect. Returns the output bits. */
  settle(inputs: readonly Value[]): Value[] {
    const { netlist, nets, algebra, pass, strike } = this;
    netlist.inputs.forEach(({ net }, bit) => (nets[net] = pass(bit, inputs[bit])));
    let site = inputs.length;
    for (const cell of netlist.cells) {
      const variables = this.variablesOf(cell, site);
      const register = cell.type.flipFlop && this.registers.get(cell);
      if (register) register.stored = evaluate(register.model.held, variables, algebra);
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
    const { algebra } = this;
    const registers = [...this.registers.values()];
    this.settle(from);
    const before = registers.map(({ cell, firstSite }) => this.variablesOf(cell, firstSite));
    this.settle(to);
    registers.forEach((register, at) => {
      const { clock, next } = register.model;
      const after = this.variablesOf(register.cell, register.firstSite);
      const rises =
        clock === undefined
          ? algebra.constant(isRising)
          : algebra.and(algebra.not(evaluate(clock, before[at], algebra)), evaluate(clock, after, algebra));
      register.stored = evaluate(
        LOAD,
        [rises, register.stored, evaluate(next, before[at], algebra)],
        algebra,
      );
    });
  }

  /** The values at a cell's input pins, and after them a flip-flop's stored bit. */
  private variablesOf(cell: Cell, firstSite: number): Value[] {
    const variables: Value[] = [];
    for (let pin = 0; pin < cell.type.inputs.length; pin++)
      variables.push(this.pass(firstSite + pin, this.nets[cell.nets[pin]]));
    const register = cell.type.flipFlop && this.registers.get(cell);
    if (register) variables.push(register.stored);
    return variables;
  }
}
