import { InputError, printable, quote } from '../../../base/errors.js';
import { withCommas } from '../../../base/number-text.js';
import { Collector, type TraceRequest } from '../collector.js';
import type { Messages } from '../../../base/io/messages.js';
import type { Variable } from './declarations.js';
import { GATES } from './flag.js';
import { EdgeFilter } from './gate.js';
import type { Signal, Signals } from './signals.js';
import { operandLayout } from '../columns.js';

const TOO_WIDE = 'Use a wider circuit, or take a slice in --signals, such as x[7:0].';

/** The values of a variable that is sampled, as digits 0, 1 and x without the zeros in front. */
interface Wire {
  readonly width: number;
  /** At the end of the last time step. */
  before: string;
  now: string;
}

/** Neighbouring digits of a wire's full value. */
interface Run {
  readonly wire: Wire;
  readonly start: number;
  end: number;
}

/**
 * A flip-flop on each operand. A dump does not keep the order of the changes within a time step,
 * so an edge sees the values from before its step, as it would with non-blocking assignments.
 */
export class EdgeSampler {
  private readonly collector: Collector;
  /** By code; null for those that are not sampled. */
  private readonly wires = new Map<string, Wire | null>();
  private readonly changed = new Set<Wire>();
  private readonly operands: readonly Run[][];
  private readonly clock: Run[];
  /** The clock has had a value, if only x, since the dump began or went on. */
  private hasClockBegun = false;
  /** Without a clock, a change of any of these is an operation. */
  private readonly inputs: readonly Run[][];
  private readonly gate: EdgeFilter;
  private edges = 0;
  private idle = 0;
  private unknown = 0;
  private firstUnknown = '';
  /** Where the clock, or else an operand, last changed, since a step is sampled only when the next one begins. */
  private clockLine = 0;

  constructor(
    variables: readonly Variable[],
    private readonly signals: Signals,
    request: TraceRequest,
    private readonly messages: Messages,
  ) {
    const { operands, clock } = signals;
    for (const { code } of variables) this.wires.set(code, null);
    this.collector = new Collector(operandLayout([...operands.keys()]), request, messages.warn);
    this.operands = [...operands.values()].map((signal, column) =>
      this.collector.reads(column) ? this.runsOf(signal) : [],
    );
    this.clock = clock ? this.runsOf(clock) : [];
    const gates = new Map(GATES.map((role) => [role, signals[role] ? this.runsOf(signals[role]) : []]));
    this.inputs = [...this.operands, ...gates.values()];
    this.gate = new EdgeFilter(signals, (role) => valueOf(gates.get(role) as Run[], 'before'));
  }

  /** `value` is as the dump writes it, without its `b`. */
  change(code: string, value: string): void {
    const wire = this.wires.get(code);
    if (wire === null) return;
    if (!wire)
      throw new InputError(
        `No signal has the code ${quote(code)}. Check that the dump is whole, or write it again.`,
      );
    if (value.length > wire.width || !/^[01xzuwlh-]+$/i.test(value)) {
      throw new InputError(
        `${quote(value)} is not a value of the ${wire.width}-bit signal with the code ${quote(code)}. Write the dump again.`,
      );
    }
    // VHDL has weak levels as well.
    wire.now = /^[01]+$/.test(value)
      ? value
      : value.replace(/l/gi, '0').replace(/h/gi, '1').replace(/[^01]/g, 'x');
    this.changed.add(wire);
    if (wire === (this.clock.at(0)?.wire ?? wire)) this.clockLine = this.messages.line;
  }

  endStep(time: string): void {
    const { clock } = this.signals;
    const isChange = !clock && this.inputs.some((runs) => valueOf(runs, 'now') !== valueOf(runs, 'before'));
    if (clock) {
      const [rest, active] = clock.isInverted ? '10' : '01';
      const [before, now] = [valueOf(this.clock, 'before'), valueOf(this.clock, 'now')];
      // As in Verilog, a move to or from x is an edge too.
      const isEdge = before !== now && (before === rest || (now === active && this.hasClockBegun));
      if (isEdge) this.sample(time, now === active);
      this.hasClockBegun ||= this.changed.has(this.clock[0].wire);
    }
    for (const wire of this.changed) wire.before = wire.now;
    this.changed.clear();
    if (isChange) this.sample(time, true);
  }

  /** For a pause in the dump, across which nothing is an edge. */
  forget(): void {
    for (const wire of this.wires.values()) if (wire) wire.before = wire.now = 'x';
    this.hasClockBegun = false;
  }

  finish(): Collector {
    const { edges, idle, unknown, signals } = this;
    const skipped = `${withCommas(unknown)} of ${withCommas(edges - idle)} samples ${unknown === 1 ? 'has' : 'have'} x or z bits`;
    if (edges === 0) {
      throw new InputError(
        signals.clock
          ? `The clock ${quote(signals.clock.path)} never ${signals.clock.isInverted ? 'falls' : 'rises'}. Name another with clock= in --signals.`
          : 'The operands never get a value. Name others with --signals.',
      );
    }
    this.gate.finish();
    if (idle + unknown === edges)
      throw new InputError(`${skipped}. Name signals that are driven, with --signals.`);
    if (unknown > 0)
      this.messages.warn(
        `${skipped}, the first at time ${printable(this.firstUnknown)}. Such samples are skipped.`,
      );
    return this.collector;
  }

  private sample(time: string, isSureEdge: boolean): void {
    const { messages } = this;
    this.edges++;
    const passes = this.gate.passes();
    if (passes === false) {
      this.idle++;
      return;
    }
    const values = this.operands.map((runs) => valueOf(runs, 'before'));
    if (!isSureEdge || passes === undefined || values.some((value) => value.includes('x'))) {
      if (this.unknown++ === 0) this.firstUnknown = time;
      return;
    }
    const { line } = messages;
    messages.line = this.clockLine;
    this.collector.addWords(
      values.map((value) => ({ text: `0b${value}`, width: value.length })),
      TOO_WIDE,
    );
    messages.line = line;
  }

  private runsOf({ bits, path }: Signal): Run[] {
    const runs: Run[] = [];
    for (const { variable, digit } of bits) {
      const wire = this.wires.get(variable.code) ?? { width: variable.width, before: 'x', now: 'x' };
      if (wire.width !== variable.width)
        throw new InputError(
          `${quote(path)} shares its code with a signal of another width. Write the dump again.`,
        );
      this.wires.set(variable.code, wire);
      const last = runs.at(-1);
      if (last?.wire === wire && last.end === digit) last.end++;
      else runs.push({ wire, start: digit, end: digit + 1 });
    }
    return runs;
  }
}

/** A short value stands for one with zeros in front, or with x if it begins with x. */
function valueOf(runs: readonly Run[], when: 'before' | 'now'): string {
  let digits = '';
  for (const { wire, start, end } of runs) {
    const value = wire[when];
    const missing = wire.width - value.length;
    const written = value.slice(Math.max(0, start - missing), Math.max(0, end - missing));
    digits += written.padStart(end - start, value[0] === 'x' ? 'x' : '0');
  }
  return digits;
}
