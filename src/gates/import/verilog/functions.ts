// Builds the functions and areas of cells that no Liberty file describes.
import { flipFlop, type FlipFlopBehaviour, genericFlipFlop } from '../../netlist/flip-flops.js';
import { GATES } from '../../netlist/gates.js';
import { type Junction, type Logic, not, variablesOf } from '../../netlist/logic.js';
import type { CellType } from '../../netlist/netlist.js';

function inverted(logic: Logic): Logic {
  if (typeof logic === 'boolean') return !logic;
  return typeof logic === 'object' && logic.op === 'not' ? logic.of[0] : not(logic);
}

function joined(op: Junction, parts: readonly Logic[]): Logic {
  const of = parts.filter((part) => typeof part !== 'boolean');
  if (op !== 'xor' && parts.includes(op === 'or')) return op === 'or';
  const rest = of.length > 1 ? { op, of } : (of[0] ?? op === 'and');
  return op === 'xor' && parts.filter((part) => part === true).length % 2 ? inverted(rest) : rest;
}

/** Puts a function in the place of each variable, and folds constants. */
export function substituted(logic: Logic, valueOf: (variable: number) => Logic): Logic {
  if (typeof logic !== 'object') return typeof logic === 'number' ? valueOf(logic) : logic;
  const parts = logic.of.map((part) => substituted(part, valueOf));
  return logic.op === 'not' ? inverted(parts[0]) : joined(logic.op, parts);
}

/** Bit v of a row's number is variable v. The function reads only the variables that matter. */
export function logicOfTable(variables: number, valueAt: (row: number) => boolean): Logic {
  return expanded(Array.from({ length: 2 ** variables }, (_, row) => valueAt(row)));
}

function expanded(table: readonly boolean[]): Logic {
  if (table.length === 1) return table[0];
  const half = table.length / 2;
  const [lows, highs, variable] = [table.slice(0, half), table.slice(half), Math.log2(half)];
  const low = expanded(lows);
  if (lows.every((value, row) => value === highs[row])) return low;
  if (lows.every((value, row) => value !== highs[row])) return joined('xor', [low, variable]);
  const high = expanded(highs);
  if (high === true) return joined('or', [low, variable]);
  if (low === true) return joined('or', [high, not(variable)]);
  return joined('or', [joined('and', [low, not(variable)]), joined('and', [high, variable])]);
}

const KINDS = { and: ['AND', 'NAND'], or: ['OR', 'NOR'], xor: ['XOR', 'XNOR'] } as const;

/** In gate equivalents: that of the gates in the functions, of which shared ones count once. */
function areaOf(functions: readonly Logic[], seen = new Set<Logic>()): number {
  let area = 0;
  for (const logic of functions) {
    if (typeof logic !== 'object' || seen.has(logic)) continue;
    seen.add(logic);
    const gate = logic.op === 'not' ? logic.of[0] : logic;
    if (typeof gate !== 'object' || gate.op === 'not' || (gate !== logic && seen.has(gate))) {
      area += GATES.NOT.area(1) + areaOf([gate], seen);
    } else {
      area += GATES[KINDS[gate.op][Number(gate !== logic)]].area(gate.of.length) + areaOf(gate.of, seen);
    }
  }
  return area;
}

/** A cell without state. An output that only repeats an input has a buffer. */
export function gateType(
  name: string,
  inputs: readonly string[],
  outputs: Readonly<Record<string, Logic>>,
): CellType {
  const logic = Object.values(outputs);
  const buffers = logic.filter((output) => typeof output === 'number').length;
  return {
    name,
    inputs,
    outputs: Object.keys(outputs),
    logic,
    area: areaOf(logic) + buffers * GATES.BUF.area(1),
  };
}

/** A cell of flip-flops or latches. The variables after the inputs are its stored bits; for an output, as they show under `force`. */
export function storageType(
  name: string,
  inputs: readonly string[],
  outputs: Readonly<Record<string, Logic>>,
  ...behaviours: FlipFlopBehaviour[]
): CellType {
  const bits = behaviours.map((behaviour, bit) => flipFlop(inputs.length, behaviour, inputs.length + bit));
  const logic = Object.values(outputs).map((output) =>
    substituted(output, (variable) => bits[variable - inputs.length]?.held ?? variable),
  );
  const read = [...bits.map(({ held }) => held), ...logic].flatMap(variablesOf);
  const asynchronousPins = [...new Set(read)].filter((pin) => pin < inputs.length);
  const areas = behaviours.map((behaviour) => {
    const { clock = false, next, force } = behaviour;
    const pins = new Set([clock, next, force?.when ?? false, force?.value ?? false].flatMap(variablesOf));
    return genericFlipFlop(
      name,
      inputs.filter((_, pin) => pins.has(pin)),
      '',
      behaviour,
    ).area;
  });
  return {
    name,
    inputs,
    outputs: Object.keys(outputs),
    logic,
    area: areas.reduce((sum, area) => sum + area),
    flipFlop: { ...bits[0], asynchronousPins },
    furtherBits: bits.length > 1 ? bits.slice(1) : undefined,
  };
}
