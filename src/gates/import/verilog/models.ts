// Makes one cell of a cell's Verilog model, so that its faults are on its pins, as with a Liberty file.
import { InputError } from '../../../base/errors.js';
import type { Draft, DraftPort } from '../../netlist/build.js';
import {
  bitsOf,
  type FlipFlopBehaviour,
  initialized,
  isLatch,
  startsAtOne,
} from '../../netlist/flip-flops.js';
import { type Logic, variablesOf } from '../../netlist/logic.js';
import { type Cell, HIGH, LOW, outputNets, UNCONNECTED } from '../../netlist/netlist.js';
import { supplyLevel } from '../../netlist/physical.js';
import { flatten, isEmpty } from './flatten.js';
import { gateType, storageType, substituted } from './functions.js';
import { measure } from './hierarchy.js';
import type { ModuleSet, Part } from './parts.js';
import type { Module } from './structure.js';

const MAX_INPUTS = 32;
const MAX_INSTANCES = 200;
const MAX_BITS = 10_000;
const MAX_LITERALS = 5000;

class NotOneCell extends Error {}

/** Undefined if it is too large, or has a flaw that is best reported on an instance of it. */
export function partOfModel(module: Module, design: ModuleSet): Part | undefined {
  const { cells, scopes, bits } = measure(module, design.modules, design.file);
  if (isEmpty(module) || cells + scopes > MAX_INSTANCES || bits > MAX_BITS) return undefined;
  try {
    return new Model(flatten(module, design).draft).part(module);
  } catch (error) {
    if (error instanceof NotOneCell || error instanceof InputError) return undefined;
    throw error;
  }
}

const isSignal = ({ name }: DraftPort): boolean => supplyLevel(name) === undefined;
const pinsOf = ({ name, indices }: DraftPort): string[] =>
  indices?.map((index) => `${name}[${index}]`) ?? [name];

/** Works back from the outputs, since models have much that only serves their timing checks. */
class Model {
  private readonly inputs: readonly string[];
  private readonly functions = new Map<number, Logic>([
    [LOW, false],
    [HIGH, true],
  ]);
  private readonly started = new Set<number>();
  private readonly stored: Cell[] = [];

  constructor(private readonly draft: Draft) {
    const signals = draft.inputs.filter(isSignal);
    this.inputs = signals.flatMap(pinsOf);
    signals.flatMap(({ nets }) => nets).forEach((net, pin) => this.functions.set(net, pin));
    for (const { name, nets } of [...draft.inputs, ...(draft.inouts ?? [])])
      if (supplyLevel(name) !== undefined) this.functions.set(nets[0], supplyLevel(name) === HIGH);
  }

  part({ header = [] }: Module): Part {
    const { draft, inputs, stored } = this;
    if (inputs.length > MAX_INPUTS) throw new NotOneCell();
    const outputs = Object.fromEntries(
      draft.outputs.flatMap((port) => pinsOf(port).map((pin, at) => [pin, this.functionOf(port.nets[at])])),
    );
    const behaviours: FlipFlopBehaviour[] = [];
    // Each may add further ones.
    for (const cell of stored) behaviours.push(this.behaviourOf(cell));
    if (stored.length > 1 && stored.some(({ type }) => isLatch(type))) throw new NotOneCell();

    const type =
      stored.length > 0
        ? storageType(draft.name, inputs, outputs, ...behaviours)
        : gateType(draft.name, inputs, outputs);
    const pins = [...type.inputs, ...type.outputs];
    const ports = new Map<string, number[]>(header.map((name) => [name, []]));
    for (const port of [...draft.inputs.filter(isSignal), ...draft.outputs])
      ports.set(
        port.name,
        pinsOf(port).map((pin) => pins.indexOf(pin)),
      );
    const ones = [...stored.keys()].filter((bit) =>
      startsAtOne(initialized(stored[bit], draft.initialValues), 0),
    );
    return {
      type,
      ports,
      order: header,
      startsAtOne: ones.length === 0 ? undefined : ones.length === stored.length || ones,
    };
  }

  private functionOf(net: number): Logic {
    const known = this.functions.get(net);
    if (known !== undefined) return known;
    const [cell, other] = this.draft.cells.filter((candidate) => outputNets(candidate).includes(net));
    if (!cell || other || net === UNCONNECTED || this.started.has(net)) throw new NotOneCell();
    this.started.add(net);
    const logic = this.inside(cell, cell.type.logic[outputNets(cell).indexOf(net)]);
    this.functions.set(net, logic);
    return logic;
  }

  /** A function of an inner cell's pins and stored bit, as one of the model's. */
  private inside(cell: Cell, logic: Logic): Logic {
    const result = substituted(logic, (pin) => {
      if (pin < cell.type.inputs.length) return this.functionOf(cell.nets[pin]);
      if (!this.stored.includes(cell)) this.stored.push(cell);
      return this.inputs.length + this.stored.indexOf(cell);
    });
    if (variablesOf(result).length > MAX_LITERALS) throw new NotOneCell();
    return result;
  }

  private behaviourOf(cell: Cell): FlipFlopBehaviour {
    const [{ clock, enable, next, force }] = bitsOf(cell.type);
    const inside = (logic?: Logic): Logic | undefined =>
      logic === undefined ? undefined : this.inside(cell, logic);
    const when = force ? this.inside(cell, force.when) : false;
    const behaviour = {
      clock: inside(clock),
      enable: inside(enable),
      next: this.inside(cell, next),
      force: force && when !== false ? { when, value: this.inside(cell, force.value) } : undefined,
    };
    // Only a clock edge may pass one stored bit on to another.
    const controls = [behaviour.clock ?? false, when, behaviour.force?.value ?? false].flatMap(variablesOf);
    if (controls.some((variable) => variable >= this.inputs.length)) throw new NotOneCell();
    return behaviour;
  }
}
