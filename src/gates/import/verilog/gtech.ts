// The generic cells that Design Compiler writes before mapping.
import { clearOrPreset, latch } from '../../netlist/flip-flops.js';
import { gate, type GateKind } from '../../netlist/gates.js';
import { and, type Logic, mux, not, or } from '../../netlist/logic.js';
import type { CellType } from '../../netlist/netlist.js';
import { gateType, storageType } from './functions.js';

const xor = (...of: Logic[]): Logic => ({ op: 'xor', of });
const MAJORITY = or(and(0, 1), and(0, 2), and(1, 2));

/** The inputs, and the function of output Z. */
const GATES: ReadonlyMap<string, readonly [string, Logic]> = new Map([
  ['ZERO', ['', false]],
  ['ONE', ['', true]],
  ['BUF', ['A', 0]],
  ['NOT', ['A', not(0)]],
  ['AND_NOT', ['AB', and(0, not(1))]],
  ['OR_NOT', ['AB', or(0, not(1))]],
  ['AO21', ['ABC', or(and(0, 1), 2)]],
  ['AO22', ['ABCD', or(and(0, 1), and(2, 3))]],
  ['AOI21', ['ABC', not(or(and(0, 1), 2))]],
  ['AOI22', ['ABCD', not(or(and(0, 1), and(2, 3)))]],
  ['AOI222', ['ABCDEF', not(or(and(0, 1), and(2, 3), and(4, 5)))]],
  ['AOI2N2', ['ABCD', not(or(and(0, 1), not(or(2, 3))))]],
  ['OA21', ['ABC', and(or(0, 1), 2)]],
  ['OA22', ['ABCD', and(or(0, 1), or(2, 3))]],
  ['OAI21', ['ABC', not(and(or(0, 1), 2))]],
  ['OAI22', ['ABCD', not(and(or(0, 1), or(2, 3)))]],
  ['OAI2N2', ['ABCD', not(and(or(0, 1), not(and(2, 3))))]],
  ['MAJ23', ['ABC', MAJORITY]],
  ['MUX2', ['ABS', mux(2, 0, 1)]],
  ['MUXI2', ['ABS', not(mux(2, 0, 1))]],
]);

/** The inputs after D. Clear (CD) and set (SD) are active at 0. */
const REGISTERS: ReadonlyMap<string, readonly string[]> = new Map([
  ['FD1', ['CP']],
  ['FD2', ['CP', 'CD']],
  ['FD3', ['CP', 'CD', 'SD']],
  ['FD4', ['CP', 'SD']],
  ['LD1', ['G']],
  ['LD2', ['GN']],
  ['LD3', ['G', 'CD']],
  ['LD4', ['GN', 'CD']],
]);

export function gtechCell(name: string): CellType | undefined {
  if (name === '**SEQGEN**') return genericRegister(name);
  const kind = /^GTECH_(.*)/.exec(name)?.[1] ?? '';
  const [, junction, width] = /^(N?AND|X?N?OR)([2-8])$/.exec(kind) ?? [];
  if (junction)
    return {
      ...gate(junction as GateKind, Number(width)),
      name,
      inputs: [...'ABCDEFGH'.slice(0, Number(width))],
      outputs: ['Z'],
    };
  if (kind === 'ADD_AB') return gateType(name, [...'AB'], { S: xor(0, 1), COUT: and(0, 1) });
  if (kind === 'ADD_ABC') return gateType(name, [...'ABC'], { S: xor(0, 1, 2), COUT: MAJORITY });
  if (kind === 'MUX4' || kind === 'MUX8') return multiplexer(name, kind === 'MUX4' ? [...'AB'] : [...'ABC']);
  const [inputs, logic] = GATES.get(kind) ?? [];
  if (logic !== undefined) return gateType(name, [...(inputs as string)], { Z: logic });
  const controls = REGISTERS.get(kind.replace(/(?<=^FD\d)S$/, ''));
  return controls && register(name, ['D', ...controls, ...(kind.endsWith('S') ? ['TI', 'TE'] : [])]);
}

/** The first select is the lowest. */
function multiplexer(name: string, selects: readonly string[]): CellType {
  const data = Array.from({ length: 2 ** selects.length }, (_, at) => `D${at}`);
  const tree = (level: number, first: number): Logic =>
    level < 0 ? first : mux(data.length + level, tree(level - 1, first), tree(level - 1, first + 2 ** level));
  return gateType(name, [...data, ...selects], { Z: tree(selects.length - 1, 0) });
}

function register(name: string, inputs: readonly string[]): CellType {
  const high = (pin: string): Logic => inputs.includes(pin) && inputs.indexOf(pin);
  const low = (pin: string): Logic => inputs.includes(pin) && not(inputs.indexOf(pin));
  const [stored, clear, set] = [inputs.length, low('CD'), low('SD')];
  const force = clear === false && set === false ? undefined : clearOrPreset(clear, set, false);
  const behaviour = inputs.includes('CP')
    ? { clock: high('CP'), next: mux(high('TE'), 0, high('TI')), force }
    : latch(stored, or(high('G'), low('GN')), 0, force);
  return storageType(name, inputs, { Q: stored, QN: and(not(stored), not(and(clear, set))) }, behaviour);
}

const REGISTER_PINS = [
  'clocked_on',
  'next_state',
  'synch_enable',
  'synch_clear',
  'synch_preset',
  'synch_toggle',
  'clear',
  'preset',
  'enable',
  'data_in',
];

/** A flip-flop or a latch, according to the pins that are tied. */
function genericRegister(name: string): CellType {
  const [clock, data, loads, clears, sets, toggles, clear, preset, isOpen, latchData] = REGISTER_PINS.keys();
  const stored = REGISTER_PINS.length;
  const next = and(not(clears), or(sets, mux(toggles, mux(loads, stored, data), not(stored))));
  const force = { when: or(clear, preset, isOpen), value: and(not(clear), or(preset, latchData)) };
  return storageType(name, REGISTER_PINS, { Q: stored, QN: not(stored) }, { clock, next, force });
}
