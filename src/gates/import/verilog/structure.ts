// Netlists are read here and not by Yosys, which takes a minute and 2 GiB for 100,000 cells and cannot hold a million.
// Whatever is more than wires, assignments and instances is left to Yosys.
import { InputError, quote } from '../../../base/errors.js';
import { checkCellCount } from '../../netlist/build.js';
import { isGateKind } from '../../netlist/gates.js';
import { FIRST_NET, HIGH, LOW, UNCONNECTED } from '../../netlist/netlist.js';
import { BadDirective, NotANetlist, type SourceText, Words } from './preprocess.js';
import { isIdentifier, unescaped } from './tokens.js';
import type { Udp } from './udp.js';

export { NotANetlist };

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
  /** Whether it is one of Verilog's own gates. */
  readonly isGate: boolean;
  readonly name: string;
  /** `file:line` */
  readonly source: string;
  /** As they are written. A delay, or values by position, have the empty name. */
  readonly parameters?: ReadonlyMap<string, string>;
  /** Left out if the connections go by position. */
  readonly pins?: readonly string[];
  /** A lone bit stands for itself, to save memory. */
  readonly connections: readonly (Expression | number)[];
}

export interface Module {
  readonly name: string;
  readonly file: string;
  /** Whether it is the model of a library's cell. */
  isCell: boolean;
  /** The names of the ports, unless the header needs Yosys too. */
  header?: readonly string[];
  readonly ports: Map<string, Wire>;
  readonly wires: Map<string, Wire>;
  /** Pairs of bits that are one net. */
  readonly joins: number[];
  readonly instances: Instance[];
  /** By bit, from the attribute `init` that Yosys writes. */
  readonly initialValues: Map<number, boolean>;
  bitCount: number;
  /** Only if it is more than a netlist: the names in it. What else it has here is then incomplete. */
  mentions?: Set<string>;
}

export interface Parsed {
  readonly modules: Module[];
  readonly udps: Map<string, Udp>;
}

const MAX_WIDTH = 1 << 20;
const MAX_NESTING = 50;
const DIRECTIONS = new Set(['input', 'output', 'inout']);
const NET_TYPES = new Set(['wire', 'tri', 'reg', 'supply0', 'supply1']);
/** Keywords that could pass for the name of a module, and those of the primitives that have no gate here. */
const OTHER_KEYWORDS =
  /^(always\w*|initial|generate|begin|if|for|logic|task|function|(buf|not)if[01]|r?[npc]mos|r?tran(if[01])?|pull(up|down))$/;

export function parseDefinitions(sources: readonly SourceText[]): Parsed {
  return new Parser(sources).definitions();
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
  private readonly words: Words;
  /** Known beforehand, since an instance of one needs no name. */
  private readonly udpNames: ReadonlySet<string>;
  private readonly unnamed = new Map<string, number>();
  private readonly pinLists = new Map<string, readonly string[]>();
  private readonly timed = new Set<Module>();
  private word = '';
  /** Words to read again, last first. */
  private replayed: string[] = [];
  private module!: Module;
  private lastType = '';

  constructor(sources: readonly SourceText[]) {
    this.words = new Words(sources);
    const texts = sources.map(({ text }) => text).filter((text) => text.includes('endprimitive'));
    this.udpNames = new Set(texts.flatMap((text) => text.match(/(?<=\bprimitive\s+\\?)[^\s(\\]+/g) ?? []));
    this.take();
  }

  definitions(): Parsed {
    const modules: Module[] = [];
    const udps = new Map<string, Udp>();
    const libraryFiles = new Set<string>();
    while (this.word) {
      this.attributes();
      if (this.word === 'primitive') {
        libraryFiles.add(this.words.file);
        const udp = this.udp();
        udps.set(udp.name, udp);
      } else {
        modules.push(this.parseModule());
      }
    }
    // Some libraries, such as Nangate45, have no `celldefine.
    for (const module of this.timed) module.isCell ||= libraryFiles.has(module.file);
    return { modules, udps };
  }

  private udp(): Udp {
    const place = this.place();
    this.expect('primitive');
    const name = this.name();
    const header = this.upTo(';');
    const ports = header.filter((word) => isIdentifier(word) && !DIRECTIONS.has(word) && word !== 'reg');
    const startsAtOne = /=(1'b)?1(?!')/i.test([...header, ...this.upTo('table')].join(''));
    const rows = this.upTo('endtable').join('').split(';').slice(0, -1);
    this.expect('endprimitive');
    return { name, place, ports: ports.map(unescaped), rows, startsAtOne };
  }

  private parseModule(): Module {
    const { file, inCellDefine } = this.words;
    this.expect('module');
    const module: Module = (this.module = {
      name: this.name(),
      file,
      isCell: inCellDefine,
      ports: new Map(),
      wires: new Map(),
      joins: [],
      instances: [],
      initialValues: new Map(),
      bitCount: FIRST_NET,
    });
    this.lastType = '';
    try {
      const ports = this.header();
      module.header = [...ports.keys()];
      while (this.word !== 'endmodule') this.statement();
      for (const [name, words] of ports) module.ports.set(name, this.port(name, words));
    } catch (error) {
      if (!(error instanceof NotANetlist) || error instanceof BadDirective) throw error;
      this.skipModule();
    }
    this.expect('endmodule');
    if (this.skip(':')) this.name();
    const names = new Set<string>();
    const twin = module.instances.find((instance) => names.size === names.add(instance.name).size);
    if (twin)
      throw new InputError(`${twin.source}: there are two instances ${quote(twin.name)}. Rename one.`);
    return module;
  }

  private skipModule(): void {
    const { module } = this;
    module.mentions = new Set([...module.instances.map(({ type }) => type), this.lastType]);
    while (this.word !== 'endmodule') {
      if (!this.word || this.word === 'module') throw new NotANetlist();
      if (this.word === 'specify') this.timed.add(module);
      if (isIdentifier(this.word)) module.mentions.add(unescaped(this.word));
      this.take();
    }
  }

  /** The words of what each port stands for, which can only be read once the wires are declared. */
  private header(): Map<string, string[]> {
    const ports = new Map<string, string[]>();
    if (this.skip('(') && !this.skip(')')) {
      let declare: ((name: string) => void) | undefined;
      this.list(')', () => {
        this.attributes();
        if (DIRECTIONS.has(this.word)) declare = this.declaration();
        const isRenamed = !declare && this.skip('.');
        const { word } = this;
        const name = this.name();
        declare?.(name);
        if (ports.has(name) && !declare) throw new NotANetlist();
        ports.set(name, isRenamed ? this.group() : [word]);
      });
    }
    this.expect(';');
    return ports;
  }

  private port(name: string, words: readonly string[]): Wire {
    const { wires, joins } = this.module;
    const parts = words.filter(isIdentifier).map((word) => wires.get(unescaped(word)));
    const direction = parts[0]?.direction;
    if (!direction || parts.some((part) => part?.direction !== direction)) throw new NotANetlist();
    if (words.length === 1) return parts[0] as Wire;
    this.replayed = [this.word, ...words.toReversed()];
    this.take();
    const { bits } = this.expression();
    if (this.word !== 'endmodule') throw new NotANetlist();
    const port = this.newWire(bits.length, bits.length > 1 ? [bits.length - 1, 0] : undefined);
    bits.forEach((bit, at) => joins.push(port.lowestBit + at, bit));
    return { ...port, direction };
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
      this.parameters();
      this.list(';', () => {
        const target = this.expression().bits;
        this.expect('=');
        this.join(target, this.expression());
      });
    } else if (this.skip('specify')) {
      this.expect('endspecify');
      this.timed.add(this.module);
    } else if (this.skip('initial')) {
      // Timing, as Vivado adds it.
      const isBlock = this.skip('begin');
      this.expect('$sdf_annotate');
      this.upTo(';');
      if (isBlock) this.expect('end');
    } else if (this.module.isCell && (this.word === 'pullup' || this.word === 'pulldown')) {
      const level = this.take() === 'pullup' ? HIGH : LOW;
      if (isIdentifier(this.word)) this.take();
      this.expect('(');
      this.join(this.expression().bits, { bits: [level], isNumber: false });
      this.expect(')');
      this.expect(';');
    } else {
      if (OTHER_KEYWORDS.test(this.word)) throw new NotANetlist();
      const isGate = this.word === this.word.toLowerCase() && isGateKind(this.word.toUpperCase());
      const type = (this.lastType = this.name());
      const parameters = this.parameters();
      this.list(';', () => this.instance(type, isGate, parameters));
    }
  }

  private parameters(): Instance['parameters'] {
    if (!this.skip('#')) return undefined;
    if (!this.skip('(')) {
      do this.integer();
      while (this.skip('.'));
      return new Map([['', '']]);
    }
    if (this.word !== '.') return new Map([['', this.closing().join('')]]);
    const values = new Map<string, string>();
    this.list(')', () => {
      this.expect('.');
      values.set(this.name(), this.group().join(''));
    });
    return values;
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
    const wire = this.newWire(width, range);
    this.module.wires.set(name, wire);
    return wire;
  }

  private newWire(width: number, range?: Wire['range']): Wire {
    const lowestBit = this.module.bitCount;
    this.module.bitCount += width;
    return { lowestBit, width, range, direction: undefined, signed: false };
  }

  private instance(type: string, isGate: boolean, parameters: Instance['parameters']): void {
    const source = this.place();
    const isUnnamed = this.word === '(' && (isGate || this.udpNames.has(type));
    const name = isUnnamed ? `${type}$${this.nextUnnamed()}` : this.name();
    this.expect('(');
    const pins: string[] | undefined = this.word === '.' && !isGate ? [] : undefined;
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
    const instance = { type, isGate, name, source, parameters, pins: pins && this.shared(pins), connections };
    checkCellCount(this.module.instances.push(instance), this.module.file);
  }

  /** One list for all instances that name the same pins, to save memory. */
  private shared(pins: readonly string[]): readonly string[] {
    const key = pins.join(' ');
    if (!this.pinLists.has(key)) this.pinLists.set(key, pins);
    return this.pinLists.get(key) as readonly string[];
  }

  private nextUnnamed(): number {
    const { file } = this.words;
    const count = this.unnamed.get(file) ?? 0;
    this.unnamed.set(file, count + 1);
    return count;
  }

  private place(): string {
    return `${this.words.file}:${this.words.line}`;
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

  /** The words between a pair of parentheses. */
  private group(): string[] {
    this.expect('(');
    return this.closing();
  }

  private closing(): string[] {
    const words: string[] = [];
    for (let depth = 0; depth > 0 || !this.skip(')'); words.push(this.take())) {
      if (!this.word || this.word === ';') throw new NotANetlist();
      depth += Number(this.word === '(') - Number(this.word === ')');
    }
    return words;
  }

  private upTo(end: string): string[] {
    const words: string[] = [];
    while (this.word && this.word !== end) words.push(this.take());
    this.expect(end);
    return words;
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
    this.word = this.replayed.pop() ?? this.words.next();
    return word;
  }
}
