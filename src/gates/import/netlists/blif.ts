import { listSome, printable, quote } from '../../../base/errors.js';
import { checkCellCount } from '../../netlist/build.js';
import { genericFlipFlop, latch, UNCLOCKED_DFF } from '../../netlist/flip-flops.js';
import { and, not, or } from '../../netlist/logic.js';
import { type CellType, type Netlist, MAX_DEPTH } from '../../netlist/netlist.js';
import type { ImportContext } from '../imported.js';
import { yosysCell } from '../yosys/cells.js';
import { coverType } from './cover.js';
import { type NamedCell, NamedNetlist } from './named.js';

interface Statement {
  readonly command: string;
  readonly words: readonly string[];
  readonly line: number;
  /** The lines of a cover. */
  readonly rows: { readonly words: readonly string[]; readonly line: number }[];
  /** From a following `.cname`. */
  instance?: string;
}

/** An instance of a model: the prefix of its names, and the outer nets at its ports. */
interface Scope {
  readonly model: string;
  readonly path: string;
  readonly ports: ReadonlyMap<string, string>;
  readonly depth: number;
}

type Origin = 'library' | 'generic';

type BlifOptions = Pick<ImportContext, 'top' | 'library' | 'warn'>;

const WITHOUT_LOGIC =
  /^\.(end|attr|param|clock|clock_event|cycle|area|delay|and_gate_delay|wire|wire_load_slope|(default_)?(input|output|max)_\w+)$/;
const STORAGE = new Map([
  ['re', genericFlipFlop('DFF', ['I1', 'CK'], 'Y', { clock: 1, next: 0 })],
  ['fe', genericFlipFlop('DFFN', ['I1', 'CK'], 'Y', { clock: not(1), next: 0 })],
  ['ah', genericFlipFlop('LATCH', ['I1', 'CK'], 'Y', latch(2, 1, 0))],
  ['al', genericFlipFlop('LATCHN', ['I1', 'CK'], 'Y', latch(2, not(1), 0))],
]);
/** ABC's gates for a library without tie cells. */
const CONSTANT_GATES = new Map([
  ['_const0_', false],
  ['_const1_', true],
]);
/** VTR's name for an open pin. */
const OPEN = 'unconn';
/** Nets that Yosys and VTR may read without driving them. */
const IMPLIED_NETS = new Map([
  ['$false', false],
  ['$true', true],
  ['$undef', false],
  [OPEN, false],
]);
/** VTR declares it as a black box. */
const VTR_ADDER: CellType = {
  name: 'adder',
  inputs: ['a', 'b', 'cin'],
  outputs: ['cout', 'sumout'],
  logic: [or(and(0, 1), and(0, 2), and(1, 2)), { op: 'xor', of: [0, 1, 2] }],
  area: 20 / 3,
};

/** Reads BLIF. Each `.names` is one cell, named after its output net as in `.bench`. */
export function parseBlif(text: string, file: string, options: BlifOptions): Netlist {
  return new BlifReader(text, new NamedNetlist(file), options).read();
}

class BlifReader {
  private readonly models = new Map<string, Statement[]>();
  private readonly covers = new Map<string, CellType>();
  private readonly scopes: Scope[] = [];
  private readonly cellNames = new Set<string>();
  private readonly driven = new Set<string>();
  /** The source of each net that is joined to another. */
  private readonly joins = new Map<string, string>();
  private readonly origins = new Set<Origin>();

  constructor(
    text: string,
    private readonly netlist: NamedNetlist,
    private readonly options: BlifOptions,
  ) {
    let statements: Statement[] | undefined;
    let words: string[] = [];
    text.split('\n').forEach((whole, index) => {
      const content = whole.split('#', 1)[0].trim();
      for (const word of content.replace(/\\$/, '').match(/\S+/g) ?? []) words.push(word);
      if (content.endsWith('\\') || words.length === 0) return;
      const [command, line] = [words[0], index + 1];
      const last = statements?.at(-1);
      if (command === '.model' || !statements) {
        const name = command === '.model' ? (words[1] ?? '') : '';
        if (this.models.has(name)) throw netlist.refuse(line, `model ${quote(name)} is defined twice`);
        this.models.set(name, (statements = []));
      }
      // A network of don't-cares is no part of the circuit.
      if (command === '.exdc') statements = [];
      else if (command === '.cname' && last) last.instance = words[1];
      else if (command.startsWith('.')) statements.push({ command, words: words.slice(1), line, rows: [] });
      else if (last?.command === '.names') last.rows.push({ words, line });
      else throw netlist.refuse(line, `cannot read ${quote(content)}. A BLIF statement starts with a dot`);
      words = [];
    });
  }

  /** The first model is the top, as the format defines. */
  read(): Netlist {
    const { netlist, models, scopes } = this;
    const top = this.options.top ?? [...models.keys()][0];
    if (!models.has(top)) {
      const others =
        models.size > 0 ? ` ${quote(top)}. Choose the top from ${listSome([...models.keys()])}` : ' in it';
      throw netlist.refuse(undefined, `there is no model${others}`);
    }
    scopes.push({ model: top, path: '', ports: new Map(), depth: 0 });
    for (const scope of scopes) {
      models.get(scope.model)?.forEach((statement, at) => this.add(statement, at, scope));
    }
    this.addImplied(models.get(top) as Statement[]);
    if (this.origins.size > 1) {
      this.options.warn(
        `${netlist.file}: its area adds up library cells and, in gate equivalents, other logic.`,
      );
    }
    return netlist.build(top || undefined, this.origins.has('library') ? 'lib' : 'GE');
  }

  /** A declared clock is an input, unless the model makes it or has no use for it. */
  private addImplied(top: readonly Statement[]): void {
    const isRead = (net: string): boolean =>
      top.some(
        ({ command, words }) => command !== '.clock' && words.some((word) => word.split('=').at(-1) === net),
      );
    for (const { words, line } of top.filter(({ command }) => command === '.clock'))
      for (const net of words) if (!this.driven.has(net) && isRead(net)) this.addInput(net, line);
    for (const { path } of this.scopes)
      for (const [net, value] of IMPLIED_NETS)
        if (!this.driven.has(path + net)) this.netlist.addAlias(path + net, value);
  }

  private addInput(net: string, line: number): void {
    this.driven.add(net);
    this.netlist.addPort('input', net, line);
  }

  private addAlias(net: string, of: string | boolean, line: number): void {
    this.driven.add(net);
    this.netlist.addAlias(net, of, line);
  }

  private join(from: string, to: string, line: number): void {
    let source = from;
    while (source !== to && this.joins.has(source)) source = this.joins.get(source) as string;
    if (source === to)
      throw this.netlist.refuse(line, `net ${printable(to)} is joined to itself. Break the loop`);
    this.addAlias(to, source, line);
    this.joins.set(to, source);
  }

  private add(statement: Statement, position: number, scope: Scope): void {
    const { netlist } = this;
    const { command, words, line, instance } = statement;
    const netOf = (name: string): string => scope.ports.get(name) ?? scope.path + name;
    const addGeneric = (type: CellType, nets: readonly string[]): void =>
      this.addCell(
        { name: scope.path + (instance ?? nets.at(-1)), type, nets: nets.map(netOf), line },
        'generic',
      );

    if (command === '.inputs' || command === '.outputs') {
      for (const name of scope.depth === 0 ? words : []) {
        if (command === '.inputs') this.addInput(name, line);
        else netlist.addPort('output', name, line);
      }
    } else if ((command === '.conn' || command === '.barbuf') && words.length === 2) {
      this.join(netOf(words[0]), netOf(words[1]), line);
    } else if (command === '.names' && words.length > 0) {
      const { cubes, value } = this.coverOf(statement);
      if (words.length === 1) return this.addAlias(netOf(words[0]), cubes.length > 0 && value, line);
      const key = `${words.length} ${value} ${cubes.join()}`;
      if (!this.covers.has(key)) this.covers.set(key, coverType(words.length - 1, cubes, value));
      addGeneric(this.covers.get(key) as CellType, words);
    } else if (command === '.latch' && words.length >= 2) {
      const [input, output, edge, clock = 'NIL'] = words;
      const type = words.length < 4 ? UNCLOCKED_DFF : STORAGE.get(edge);
      if (!type || (clock === 'NIL' && edge?.startsWith('a')))
        throw netlist.refuse(
          line,
          `${printable(output)} is a latch without a clock. Give it one, and the type re, fe, ah or al`,
        );
      if (words.length % 2 && words.at(-1) === '1') netlist.startAtOne(netOf(output));
      if (clock === 'NIL') addGeneric(UNCLOCKED_DFF, [input, output]);
      else addGeneric(type, [input, clock, output]);
    } else if ((command === '.subckt' || command === '.gate') && words.length > 0) {
      const pins = words.slice(1).map((word): [string, string] => {
        const [, pin, net] = /^([^=]+)=(.+)$/.exec(word) ?? [];
        if (!pin) throw netlist.refuse(line, `cannot read ${quote(word)}. Write pin=net`);
        return [pin, netOf(net)];
      });
      this.addInstance(
        words[0],
        scope.path + (instance ?? `${words[0]}_${position}`),
        new Map(pins),
        line,
        scope.depth + 1,
      );
    } else if (command !== '.model' && !WITHOUT_LOGIC.test(command)) {
      throw netlist.refuse(line, `cannot use ${quote([command, ...words].join(' '))}`);
    }
  }

  private addInstance(
    model: string,
    name: string,
    ports: ReadonlyMap<string, string>,
    line: number,
    depth: number,
  ): void {
    const { netlist } = this;
    const fromLibrary = this.options.library?.cell(model, `${netlist.file}:${line}`, name);
    const statements = this.models.get(model);
    const constant = CONSTANT_GATES.get(model);
    if (!fromLibrary && !statements && constant !== undefined)
      return ports.forEach((net) => this.addAlias(net, constant, line));
    const isBlackBox = statements?.some(({ command }) => command === '.blackbox');
    const type = fromLibrary ?? yosysCell(model) ?? (isBlackBox && model === 'adder' ? VTR_ADDER : undefined);
    if (!type && isBlackBox) {
      throw netlist.refuse(
        line,
        `${quote(model)} is a black box, without gates. Give its library with --liberty, or synthesize without hard blocks`,
      );
    }
    if (!type && !statements) {
      throw netlist.refuse(
        line,
        `${quote(model)} is not defined. Add its model, or give its library with --liberty`,
      );
    }
    const pins = type
      ? [...type.inputs, ...type.outputs]
      : (statements ?? []).flatMap(({ command, words }) => (/^\.(in|out)puts$/.test(command) ? words : []));
    const known = new Set([...pins, ...(fromLibrary ? (this.options.library?.pins(model).power ?? []) : [])]);
    const stray = [...ports.keys()].find(
      (pin) => !known.has(pin) && !(type && known.has(pin.replace(/\[0\]$/, ''))),
    );
    if (stray) throw netlist.refuse(line, `${printable(model)} has no pin ${quote(stray)}`);
    if (type) {
      const nets = pins.map((pin, at) => {
        const net = ports.get(pin) ?? ports.get(`${pin}[0]`);
        return at >= type.inputs.length && net === OPEN ? undefined : net;
      });
      return this.addCell({ name, type, nets, line }, fromLibrary ? 'library' : 'generic');
    }
    if (depth > MAX_DEPTH) throw netlist.refuse(line, `model ${quote(model)} contains itself`);
    checkCellCount(this.scopes.push({ model, path: `${name}/`, ports, depth }), netlist.file);
  }

  /** Results find a fault by its name, so two cells must not share one. */
  private addCell(cell: NamedCell, origin: Origin): void {
    if (this.cellNames.has(cell.name))
      throw this.netlist.refuse(cell.line, `there are two cells ${quote(cell.name)}. Remove or rename one`);
    this.cellNames.add(cell.name);
    for (const net of cell.nets.slice(cell.type.inputs.length)) if (net) this.driven.add(net);
    this.origins.add(origin);
    this.netlist.addCell(cell);
  }

  private coverOf({ words, rows }: Statement): { cubes: string[]; value: boolean } {
    const inputs = words.length - 1;
    const value = rows[0]?.words.at(-1) ?? '1';
    const cubes = rows.map((row) => {
      const cube = row.words.slice(0, -1).join('');
      if (
        cube.length === inputs &&
        /^[01-]*$/.test(cube) &&
        /^[01]$/.test(value) &&
        row.words.at(-1) === value
      )
        return cube;
      throw this.netlist.refuse(
        row.line,
        `${quote(row.words.join(' '))} does not fit a cover of ${inputs} inputs with one output value`,
      );
    });
    return { cubes, value: value === '1' };
  }
}
