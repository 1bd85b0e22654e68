// What a Liberty cell does. Its pins and states may read each other in any order, so each is worked out on demand.
import { type Logic, not, variablesOf } from '../../netlist/logic.js';
import type { CellType, FlipFlop } from '../../netlist/netlist.js';
import { parseFunction, Unusable } from './function.js';
import { type Pin, pinsOf } from './pins.js';
import { tableStorage } from './statetable.js';
import { clockGateOf, needsTwin, type Storage, storageOf } from './storage.js';
import { type Group, groupsOf } from './syntax.js';

export interface LibraryCell extends Pick<Storage, 'unknownWhen'> {
  readonly type: CellType;
}

/** As JSON. It bounds the growth of functions that read each other. */
const MAX_FUNCTION_LENGTH = 500_000;
const MAX_BANK_BITS = 1024;

export function readCell(cell: Group): LibraryCell {
  const area = Number(cell.attributes.get('area') ?? 0);
  if (!(area >= 0 && area < Infinity)) throw new Unusable('has an area that is no number');
  const pins = pinsOf(cell);
  if (pins.some(isTriState)) throw new Unusable('is a tri-state driver');
  const [inputs, outputs] = ['input', 'output'].map((wanted) =>
    pins.filter(({ attributes }) => attributes.get('direction') === wanted),
  );
  const { logic, bits, unknownWhen } = behaviourOf(cell, pins, inputs, outputs);
  const type = {
    name: cell.names[0],
    inputs: inputs.map(({ name }) => name),
    outputs: outputs.map(({ name }) => name),
    logic,
    area,
    isFromLibrary: true,
  };
  return { type: { ...type, ...storing(bits, logic, inputs.length) }, unknownWhen };
}

function isTriState({ attributes }: Pin): boolean {
  return (
    attributes.has('three_state') || (attributes.get('direction') === 'inout' && attributes.has('function'))
  );
}

const functionOf = ({ attributes }: Pin): string | undefined =>
  attributes.get('function') || attributes.get('state_function');

function storing(bits: readonly FlipFlop[], logic: readonly Logic[], inputs: number): Partial<CellType> {
  if (bits.length === 0) return {};
  if (new Set(bits.map(({ enable }) => enable === undefined)).size > 1)
    throw new Unusable('has both a latch and a flip-flop');
  if (bits.some(({ clock = false }) => variablesOf(clock).some((variable) => variable >= inputs)))
    throw new Unusable('is clocked by its own state');
  const read = [...bits.map(({ held }) => held), ...logic].flatMap(variablesOf).filter((pin) => pin < inputs);
  const flipFlop = { ...bits[0], asynchronousPins: [...new Set(read)] };
  return bits.length > 1 ? { flipFlop, furtherBits: bits.slice(1) } : { flipFlop };
}

function behaviourOf(
  cell: Group,
  pins: readonly Pin[],
  inputs: readonly Pin[],
  outputs: readonly Pin[],
): Pick<Storage, 'bits' | 'unknownWhen'> & { logic: Logic[] } {
  const names = new Definitions(inputs.length);
  for (const {
    names: [name],
    attributes,
  } of groupsOf(cell, 'pg_pin'))
    names.define(name, () => /power|nwell/.test(attributes.get('pg_type') ?? ''));
  for (const pin of pins) {
    const text = functionOf(pin);
    if (text) names.define(pin.name, () => names.read(text, pin.member?.at));
    if (pin.member) names.addMember(pin.member.of, pin.member.at, pin.name);
  }
  inputs.forEach(({ name }, pin) => names.define(name, () => pin));

  const groups = groupsOf(cell, 'ff', 'ff_bank', 'latch', 'latch_bank');
  const [table] = groupsOf(cell, 'statetable');
  const gateKind = cell.attributes.get('clock_gating_integrated_cell');
  // A cell may have both, of which the table is the more exact.
  if (table && (groups.length === 0 || !outputs.every(({ attributes }) => attributes.has('function'))))
    defineTable(table, pins, names);
  else if (groups.length > 0) for (const group of groups) defineGroup(group, names);
  else if (gateKind && outputs.length === 1 && (gateKind.startsWith('latch') || !functionOf(outputs[0]))) {
    const { bits, clock } = clockGateOf(gateKind, inputs);
    return { bits, logic: [clock] };
  }

  const storages = names.storages();
  const logic = outputs.map(({ name }) => {
    const output = names.get(name);
    if (output === undefined) throw new Unusable(`has no function for pin ${name}`);
    return output;
  });
  const unknownWhen = storages.find((storage) => storage.unknownWhen)?.unknownWhen;
  return { logic, bits: storages.flatMap(({ bits }) => bits), unknownWhen };
}

function defineGroup(group: Group, names: Definitions): void {
  const [state, inverse, width = '1'] = group.names;
  if (!/^\d+$/.test(width) || Number(width) > MAX_BANK_BITS)
    throw new Unusable(`has a bank of ${width} bits`);
  const isBank = group.kind.endsWith('bank');
  for (let at = 0; at < Number(width); at++) {
    const variables = [state, inverse].map((name) =>
      isBank ? names.addMember(name, at, `${name}[${at}]`) : name,
    );
    names.store(variables, needsTwin(group) ? 2 : 1, (stored) =>
      storageOf(group, names.inputs, stored, (text) => names.read(text, at)),
    );
  }
}

/** Each pin that shows the node may put other names in the table's columns, and then has a bit of its own. */
function defineTable({ names: heads, attributes }: Group, pins: readonly Pin[], names: Definitions): void {
  const wordsOf = (text = ''): string[] => text.match(/[^\s\\]+/g) ?? [];
  const [columns, [node, inverse]] = [wordsOf(heads[0]), wordsOf(heads[1])];
  const bits = new Map<string, readonly string[]>();
  /** Gives a name to the node, or to its inverse, of the bit that has these columns. */
  const show = (name: string, isInverse: boolean, mapped: readonly string[] = [], at?: number): void => {
    const sources = columns.map((column, index) =>
      /^-?$/.test(mapped[index] ?? '') ? column : mapped[index],
    );
    const key = `${at} ${sources}`;
    if (!bits.has(key)) {
      bits.set(key, [`${key} node`, `${key} inverse`]);
      names.store(bits.get(key) as string[], 1, (stored) => {
        const values = sources.map((source) => names.read(source, at));
        return tableStorage(attributes.get('table') ?? '', values, names.inputs, stored);
      });
    }
    names.define(name, () => names.get((bits.get(key) as string[])[Number(isInverse)]) as Logic);
  };
  const showing = pins.filter((pin) => pin.attributes.has('internal_node'));
  for (const { name, attributes: own, member } of showing)
    show(name, own.get('internal_node') === inverse, wordsOf(own.get('input_map')), member?.at);
  // Functions may also read a node by its own name.
  const isRead = (name: string): boolean =>
    pins.some((pin) =>
      functionOf(pin)
        ?.match(/[\w$.[\]]+/g)
        ?.includes(name),
    );
  for (const name of [node, inverse])
    if (isRead(name) && !pins.some((pin) => pin.name === name && showing.includes(pin)))
      show(name, name === inverse);
}

/** What the names in a cell's functions stand for. */
class Definitions {
  private readonly makers = new Map<string, () => Logic>();
  private readonly members = new Map<string, string>();
  /** The names that are being worked out. */
  private open = new Set<string>();
  private readonly bits: (() => Storage)[] = [];
  private variables: number;

  constructor(readonly inputs: number) {
    this.variables = inputs;
  }

  define(name: string, make: () => Logic): void {
    this.makers.set(name, make);
  }

  /** In the functions of a bank's bit, the name of a bus, bundle or bank stands for the member at the same place. */
  addMember(of: string, at: number, name: string): string {
    this.members.set(`${of} ${at}`, name);
    return name;
  }

  /** Names a stored bit and its inverse. */
  store([state, inverse]: readonly string[], count: number, make: (stored: number) => Storage): void {
    const stored = this.variables;
    this.variables += count;
    let storage: Storage | undefined;
    let isBegun = false;
    // Its own functions get undefined, and read the bit as it was.
    const storageOnce = (): Storage | undefined => {
      if (isBegun) return storage;
      const { open } = this;
      [isBegun, this.open] = [true, new Set()];
      storage = make(stored);
      this.open = open;
      return storage;
    };
    this.bits.push(storageOnce as () => Storage);
    this.define(state, () => storageOnce()?.bits[0].held ?? stored);
    if (inverse) this.define(inverse, () => storageOnce()?.inverse ?? not(stored));
  }

  storages(): Storage[] {
    return this.bits.map((storageOnce) => storageOnce());
  }

  read(text: string, at?: number): Logic {
    return parseFunction(text, { get: (name) => this.get(this.members.get(`${name} ${at}`) ?? name) });
  }

  get(name: string): Logic | undefined {
    const make = this.makers.get(name);
    if (!make) return undefined;
    if (this.open.has(name)) throw new Unusable(`has a function for ${name} that reads itself`);
    this.open.add(name);
    const logic = make();
    this.open.delete(name);
    if (JSON.stringify(logic).length > MAX_FUNCTION_LENGTH)
      throw new Unusable(`has too large a function for ${name}`);
    return logic;
  }
}
