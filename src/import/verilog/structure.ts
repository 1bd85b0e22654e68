// Netlists are read here and not by Yosys, which takes a minute and 2 GiB for 100,000 cells and cannot hold a million.
// Whatever is more than wires, assignments and instances is left to Yosys.
import { InputError, quote } from '../../errors.js';
import { checkCellCount } from '../../netlist/build.js';
import { isGateKind } from '../../netlist/gates.js';
import { FIRST_NET, HIGH, LOW, UNCONNECTED } from '../../netlist/netlist.js';
import { isIdentifier, type Token, tokensOf, unescaped } from './tokens.js';

/** Thrown at the first thing that a plain netlist does not have. */
export class NotANetlist extends Error {}

/** A module numbers its bits as a netlist does its nets: the constants first. */
export interface Wire {
  readonly lowestBit: number;
  readonly width: number;
  readonly range?: readonly [left: number, right: number];
  direction?: string;
  signed?: boolean;
}

/** Lowest bit first. */
export interface Expression {
  readonly bits: readonly number[];
  readonly isNumber: boolean;
}

export interface Instance {
  readonly type: string;
  readonly isPrimitive: boolean;
  readonly name: string;
  readonly line: number;
  /** Left out if the connections go by position. */
  readonly pins?: readonly string[];
  /** A lone bit stands for itself, to save memory. */
  readonly connections: readonly (Expression | number)[];
}

export interface Module {
  readonly name: string;
  readonly file: string;
  readonly ports: string[];
  readonly wires: Map<string, Wire>;
  /** Pairs of bits that are one net. */
  readonly joins: number[];
  readonly instances: Instance[];
  /** By bit, from the attribute `init` that Yosys writes. */
  readonly initialValues: Map<number, boolean>;
  bitCount: number;
}

const MAX_WIDTH = 1 << 20;
const MAX_NESTING = 50;
const DIRECTIONS = new Set(['input', 'output', 'inout']);
const NET_TYPES = new Set(['wire', 'tri', 'supply0', 'supply1']);
const HARMLESS_DIRECTIVES = new Set(['`timescale', '`celldefine', '`endcelldefine', '`resetall']);
/** Keywords that could pass for the name of a module, and those of the primitives that have no gate here. */
const OTHER_KEYWORDS =
  /^(always\w*|initial|generate|begin|if|for|reg|logic|task|function|(buf|not)if[01]|r?[npc]mos|r?tran(if[01])?|pull(up|down))$/;

export function parseModules(text: string, file: string): Module[] {
  if (/translate_off/.test(text)) throw new NotANetlist();
  return new Parser(text, file).modules();
}

/** The bits, at the width of a pin or of the other side of an assignment. Only a number may be stretched or cut. */
export function bitsOf(expression: Expression | number, width: number): readonly number[] {
  const { bits, isNumber } =
    typeof expression === 'number' ? { bits: [expression], isNumber: false } : expression;
  if (bits.length === width) return bits;
  if (bits.length > 0 && !isNumber) throw new NotANetlist();
  return Array.from({ length: width }, (_, at) => bits[at] ?? (isNumber ? LOW : UNCONNECTED));
}

export function indexOf({ range: [left, right] = [0, 0] }: Wire, position: number): number {
  return left >= right ? right + position : right - position;
}

/** The module's bit at a declared index; undefined outside the range. */
export function bitAt(
  { lowestBit, width, range: [left, right] = [0, 0] }: Wire,
  index: number,
): number | undefined {
  const position = left >= right ? index - right : right - index;
  return position >= 0 && position < width ? lowestBit + position : undefined;
}

class Parser {
  private readonly tokens: Iterator<Token, undefined>;
  private word = '';
  private line = 1;
  private nextBreak: number;
  private unnamed = 0;
  private module!: Module;

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {
    this.tokens = tokensOf(text);
    this.nextBreak = text.indexOf('\n');
    this.take();
  }

  modules(): Module[] {
    const modules: Module[] = [];
    while (this.word) {
      if (HARMLESS_DIRECTIVES.has(this.word)) {
        const { line } = this;
        while (this.word && this.line === line) this.take();
      } else {
        modules.push(this.parseModule());
      }
    }
    return modules;
  }

  private parseModule(): Module {
    this.attributes();
    this.expect('module');
    const name = this.name();
    this.module = {
      name,
      file: this.file,
      ports: [],
      wires: new Map(),
      joins: [],
      instances: [],
      initialValues: new Map(),
      bitCount: FIRST_NET,
    };
    if (this.skip('(') && !this.skip(')')) {
      let declare: ((name: string) => void) | undefined;
      this.list(')', () => {
        if (DIRECTIONS.has(this.word)) declare = this.declaration();
        const port = this.name();
        this.module.ports.push(port);
        declare?.(port);
      });
    }
    this.expect(';');
    while (!this.skip('endmodule')) this.statement();
    const names = new Set<string>();
    const twin = this.module.instances.find((instance) => names.size === names.add(instance.name).size);
    if (twin)
      throw new InputError(
        `${this.file}:${twin.line}: there are two instances ${quote(twin.name)}. Rename one.`,
      );
    if (!this.module.ports.every((port) => this.module.wires.get(port)?.direction)) throw new NotANetlist();
    return this.module;
  }

  private statement(): void {
    const { init = [] } = this.attributes();
    if (DIRECTIONS.has(this.word) || NET_TYPES.has(this.word)) {
      const declare = this.declaration();
      this.list(';', () => {
        const name = this.name();
        declare(name);
        const { lowestBit, width } = this.module.wires.get(name) as Wire;
        init.slice(0, width).forEach((value, at) => {
          if (value !== UNCONNECTED) this.module.initialValues.set(lowestBit + at, value === HIGH);
        });
        if (this.skip('=')) this.join(this.select(name), this.expression());
      });
    } else if (this.skip('assign')) {
      this.list(';', () => {
        const target = this.expression().bits;
        this.expect('=');
        this.join(target, this.expression());
      });
    } else {
      if (OTHER_KEYWORDS.test(this.word)) throw new NotANetlist();
      const isPrimitive = this.word === this.word.toLowerCase() && isGateKind(this.word.toUpperCase());
      const type = this.name();
      this.list(';', () => this.instance(type, isPrimitive));
    }
  }

  /** Reads what stands before the names, and returns what declares one of them. */
  private declaration(): (name: string) => void {
    const direction = DIRECTIONS.has(this.word) ? this.take() : undefined;
    const netType = NET_TYPES.has(this.word) ? this.take() : '';
    const signed = this.skip('signed');
    const range = this.word === '[' ? this.range() : undefined;
    const width = range ? Math.abs(range[0] - range[1]) + 1 : 1;
    return (name) => {
      const wire = this.module.wires.get(name) ?? this.addWire(name, width, range);
      if (wire.range?.join() !== range?.join() || width > MAX_WIDTH) throw new NotANetlist();
      wire.direction ??= direction;
      wire.signed ||= signed;
      if (!netType.startsWith('supply')) return;
      for (let at = 0; at < width; at++)
        this.module.joins.push(wire.lowestBit + at, netType === 'supply1' ? HIGH : LOW);
    };
  }

  private addWire(name: string, width: number, range?: Wire['range']): Wire {
    const wire: Wire = { lowestBit: this.module.bitCount, width, range, direction: undefined, signed: false };
    this.module.bitCount += width;
    this.module.wires.set(name, wire);
    return wire;
  }

  private instance(type: string, isPrimitive: boolean): void {
    const { line } = this;
    const name = isPrimitive && this.word === '(' ? `${type}$${this.unnamed++}` : this.name();
    this.expect('(');
    const pins: string[] | undefined = this.word === '.' && !isPrimitive ? [] : undefined;
    const connections: (Expression | number)[] = [];
    const connect = (): void => {
      const value =
        this.word === ')' || this.word === ',' ? { bits: [], isNumber: false } : this.expression();
      connections.push(value.bits.length === 1 && !value.isNumber ? value.bits[0] : value);
    };
    if (!this.skip(')')) {
      this.list(')', () => {
        if (!pins) return connect();
        this.expect('.');
        pins.push(this.name());
        this.expect('(');
        connect();
        this.expect(')');
      });
    }
    checkCellCount(
      this.module.instances.push({ type, isPrimitive, name, line, pins, connections }),
      this.file,
    );
  }

  private join(target: readonly number[], value: Expression): void {
    bitsOf(value, target.length).forEach((bit, at) => {
      if (target[at] < FIRST_NET) throw new NotANetlist();
      if (bit !== UNCONNECTED) this.module.joins.push(target[at], bit);
    });
  }

  private expression(nesting = 0): Expression {
    if (nesting > MAX_NESTING) throw new NotANetlist();
    if (isIdentifier(this.word)) return { bits: this.select(this.name()), isNumber: false };
    if (!this.skip('{')) return { bits: this.number(), isNumber: true };
    const parts: (readonly number[])[] = [];
    this.list('}', () => parts.push(this.expression(nesting + 1).bits));
    return { bits: parts.reverse().flat(), isNumber: false };
  }

  private select(name: string): number[] {
    // An undeclared name is a wire of one bit.
    const wire = this.module.wires.get(name) ?? this.addWire(name, 1);
    const [high, low] =
      this.word === '['
        ? this.range().map((index) => bitAt(wire, index))
        : [wire.lowestBit + wire.width - 1, wire.lowestBit];
    if (high === undefined || low === undefined || high < low) throw new NotANetlist();
    return high === low ? [low] : Array.from({ length: high - low + 1 }, (_, at) => low + at);
  }

  private range(): [left: number, right: number] {
    this.expect('[');
    const left = this.integer();
    const right = this.skip(':') ? this.integer() : left;
    this.expect(']');
    return [left, right];
  }

  /** An x or a z drives nothing. */
  private number(): number[] {
    const size = this.integer();
    if (!this.word.startsWith("'")) return Array.from({ length: 32 }, (_, bit) => (size >>> bit) & 1);
    const written = this.word.length > 2 ? this.take() : this.take() + this.take();
    const [, base, digits] = /^'([bodh])(\w+)$/.exec(written.toLowerCase().replaceAll('_', '')) ?? [];
    if (!base || size < 1 || size > MAX_WIDTH) throw new NotANetlist();
    if (/^[xz]+$/.test(digits)) return new Array<number>(size).fill(UNCONNECTED);
    try {
      const value = BigInt(`${{ b: '0b', o: '0o', d: '', h: '0x' }[base]}${digits}`).toString(2);
      return Array.from({ length: size }, (_, bit) => (value[value.length - 1 - bit] === '1' ? HIGH : LOW));
    } catch {
      throw new NotANetlist();
    }
  }

  private integer(): number {
    if (!/^\d{1,9}$/.test(this.word)) throw new NotANetlist();
    return Number(this.take());
  }

  private name(): string {
    if (!isIdentifier(this.word) || this.word === 'reg' || this.word === 'logic') throw new NotANetlist();
    return unescaped(this.take());
  }

  /** Only `init` means anything here. */
  private attributes(): { init?: number[] } {
    let init: number[] | undefined;
    while (this.skip('(')) {
      this.expect('*');
      while (!(this.skip('*') && this.skip(')'))) {
        if (!this.word) throw new NotANetlist();
        if (this.take() === 'init' && this.skip('=')) init = this.number();
      }
    }
    return { init };
  }

  private list(end: string, item: () => unknown): void {
    do item();
    while (this.skip(','));
    this.expect(end);
  }

  private expect(word: string): void {
    if (!this.skip(word)) throw new NotANetlist();
  }

  private skip(word: string): boolean {
    return this.word === word && Boolean(this.take());
  }

  private take(): string {
    const { word } = this;
    const { text = '', start = 0 } = this.tokens.next().value ?? {};
    for (; this.nextBreak >= 0 && this.nextBreak < start; this.line++) {
      this.nextBreak = this.text.indexOf('\n', this.nextBreak + 1);
    }
    this.word = text;
    return word;
  }
}
