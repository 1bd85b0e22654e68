import { InputError, printable } from '../../errors.js';
import { clearOrPreset, flipFlop } from '../../netlist/flip-flops.js';
import { and, type Logic, mux, not, variablesOf } from '../../netlist/logic.js';
import type { CellType } from '../../netlist/netlist.js';
import { parseFunction, Unusable } from './function.js';
import { formatGroup, type Group, parseGroups } from './syntax.js';

/** The cells of a Liberty file. Each is worked out when a design first uses it. */
export class Library {
  private readonly groups: Map<string, Group>;
  private readonly types = new Map<string, CellType>();

  constructor(
    text: string,
    public file: string,
  ) {
    const cells = parseGroups(text, file).flatMap((library) => groupsOf(library, 'cell'));
    if (cells.length === 0)
      throw new InputError(`${file}: it has no cells. Give a Liberty file in text form (.lib).`);
    this.groups = new Map(cells.map((cell) => [cell.names[0] ?? '', cell]));
  }

  /** Takes in the cells of another file, as for a netlist with several threshold voltages. */
  add(other: Library): this {
    for (const [name, cell] of other.groups) if (!this.has(name)) this.groups.set(name, cell);
    this.file += ` and ${other.file}`;
    return this;
  }

  get names(): string[] {
    return [...this.groups.keys()];
  }

  has(name: string): boolean {
    return this.groups.has(name);
  }

  /** Undefined if it has no such cell. The place and the instance are for the message if the cell is of no use. */
  cell(name: string, place: string, instance: string): CellType | undefined {
    const group = this.groups.get(name);
    try {
      return group && this.typeOf(name, group);
    } catch (error) {
      if (!(error instanceof Unusable)) throw error;
      throw new InputError(
        printable(
          `${place}: ${instance} cannot be simulated: its cell ${name} in ${this.file} ${error.message}.`,
        ),
      );
    }
  }

  /** The cells that a design may be mapped to. */
  usable(): CellType[] {
    return [...this.groups].flatMap(([name, cell]) => {
      try {
        return cell.attributes.get('dont_use') === 'true' ? [] : this.typeOf(name, cell);
      } catch (error) {
        if (error instanceof Unusable) return [];
        throw error;
      }
    });
  }

  /** The usable flip-flops, with no more than their functions and areas, spelt so that Yosys reads them. */
  forYosys(): string {
    const cells = this.usable().filter(({ flipFlop, outputs }) => flipFlop && outputs.length > 0);
    return `library (cells) {\n${cells.map(({ name }) => formatGroup(this.groups.get(name) as Group)).join('')}}\n`;
  }

  /** All pins of a cell by direction, those for power too, whether or not it can be simulated. */
  pins(name: string): { inputs: string[]; outputs: string[]; power: string[] } {
    const group = this.groups.get(name) as Group;
    const named = (direction: string): string[] => pinsOf(group, direction).map(([pin]) => pin);
    const power = [...groupsOf(group, 'pg_pin').flatMap(({ names }) => names), ...named('inout')];
    return { inputs: named('input'), outputs: named('output'), power };
  }

  private typeOf(name: string, group: Group): CellType {
    if (!this.types.has(name)) this.types.set(name, cellType(group));
    return this.types.get(name) as CellType;
  }
}

function groupsOf({ groups }: Group, ...kinds: string[]): Group[] {
  return groups.filter(({ kind }) => kinds.includes(kind));
}

function pinsOf(cell: Group, direction: string): [string, Group][] {
  const pins = groupsOf(cell, 'pin').filter(({ attributes }) => attributes.get('direction') === direction);
  return pins.flatMap((pin) => pin.names.map((name): [string, Group] => [name, pin]));
}

function cellType(cell: Group): CellType {
  if (groupsOf(cell, 'latch', 'latch_bank', 'statetable').length > 0)
    throw new Unusable('is a latch or a state table');
  const [ff, ...more] = groupsOf(cell, 'ff');
  if (more.length + groupsOf(cell, 'bus', 'bundle', 'ff_bank').length > 0)
    throw new Unusable('has several bits');
  const isDriver = ({ attributes }: Group): boolean =>
    attributes.has('three_state') || (attributes.get('direction') === 'inout' && attributes.has('function'));
  if (groupsOf(cell, 'pin').some(isDriver)) throw new Unusable('is a tri-state driver');
  const area = Number(cell.attributes.get('area') ?? 0);
  if (!(area >= 0 && area < Infinity)) throw new Unusable('has an area that is no number');

  const inputs = pinsOf(cell, 'input').map(([name]) => name);
  const variables = new Map<string, Logic>(inputs.map((name, pin) => [name, pin]));
  const model = ff && flipFlopOf(ff, variables, inputs.length);
  const outputs = pinsOf(cell, 'output');
  const logic = outputs.map(([name, { attributes }]) => {
    const text = attributes.get('function');
    if (!text) throw new Unusable(`has no function for pin ${name}`);
    const output = parseFunction(text, variables);
    // A later output may read this one.
    if (variablesOf(output).length < MAX_SHARED) variables.set(name, output);
    return output;
  });
  const type = {
    name: cell.names[0],
    inputs,
    outputs: outputs.map(([name]) => name),
    logic,
    area,
    isFromLibrary: true,
  };
  if (!model) return type;
  const read = [model.held, ...logic].flatMap(variablesOf).filter((pin) => pin < inputs.length);
  return { ...type, flipFlop: { ...model, asynchronousPins: [...new Set(read)] } };
}

/** Bounds the growth of outputs that read each other. */
const MAX_SHARED = 100;

/** Also sets the two variables of the group to what the outputs see. */
function flipFlopOf(
  { names, attributes }: Group,
  variables: Map<string, Logic>,
  stored: number,
): CellType['flipFlop'] {
  const [state, inverse] = names;
  variables.set(state, stored).set(inverse, not(stored));
  const [clock, next, clear = false, preset = false] = ['clocked_on', 'next_state', 'clear', 'preset'].map(
    (key) => {
      const text = attributes.get(key);
      return text ? parseFunction(text, variables) : undefined;
    },
  );
  if (clock === undefined || next === undefined || attributes.has('clocked_on_also')) {
    throw new Unusable('is no plain edge-triggered flip-flop');
  }
  const whenBoth = (key: string, unchanged: Logic): Logic => {
    const level = attributes.get(key);
    return level === 'N' ? unchanged : level === 'H';
  };
  const force =
    clear === false && preset === false
      ? undefined
      : clearOrPreset(clear, preset, whenBoth('clear_preset_var1', stored));
  const model = flipFlop(stored, { clock, next, force });
  const bothInverse = whenBoth('clear_preset_var2', not(stored));
  variables.set(state, model.held).set(inverse, mux(and(clear, preset), not(model.held), bothInverse));
  return model;
}
