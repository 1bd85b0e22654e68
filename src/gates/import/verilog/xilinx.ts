// The primitives of AMD (Xilinx) FPGAs that hold logic, carry chains and registers.
import { latch } from '../../netlist/flip-flops.js';
import { and, type Logic, mux, not, or } from '../../netlist/logic.js';
import type { CellType } from '../../netlist/netlist.js';
import { gateType, logicOfTable, storageType } from './functions.js';

/** The value of a parameter; undefined if the instance does not set it. */
export type Parameters = (name: string) => bigint | string | undefined;

const numbered = (count: number, name: (at: number) => string): string[] =>
  Array.from({ length: count }, (_, at) => name(at));
const xor = (...of: Logic[]): Logic => ({ op: 'xor', of });

export function xilinxCell(
  name: string,
  parameter: Parameters,
): { type: CellType; startsAtOne?: boolean } | undefined {
  const register = /^([FL])D([RSCP]?)(E?)(_1)?$/.exec(name);
  if (register) return registerOf(register, parameter);
  const type = gateOf(name, parameter);
  return type && { type };
}

function gateOf(name: string, parameter: Parameters): CellType | undefined {
  const init = parameter('INIT');
  if (/^LUT([1-6]|6_2)$/.test(name) && typeof init === 'bigint') {
    const inputs = numbered(Number(name[3]), (at) => `I${at}`);
    const table = (pins: number): Logic => logicOfTable(pins, (row) => ((init >> BigInt(row)) & 1n) === 1n);
    return gateType(
      name,
      inputs,
      name === 'LUT6_2' ? { O6: table(6), O5: table(5) } : { O: table(inputs.length) },
    );
  }
  if (/^(BUF[GH]?|BUFGP|IBUFG?|OBUF)$/.test(name)) return gateType(name, ['I'], { O: 0 });
  if (/^MUXF[5-9]$/.test(name)) return gateType(name, ['I0', 'I1', 'S'], { O: mux(2, 0, 1) });
  switch (name) {
    case 'GND':
      return gateType(name, [], { G: false });
    case 'VCC':
      return gateType(name, [], { P: true });
    case 'INV':
      return gateType(name, ['I'], { O: not(0) });
    case 'MUXCY':
      return gateType(name, ['DI', 'CI', 'S'], { O: mux(2, 0, 1) });
    case 'XORCY':
      return gateType(name, ['LI', 'CI'], { O: xor(0, 1) });
    case 'MULT_AND':
      return gateType(name, ['I0', 'I1'], { LO: and(0, 1) });
    case 'CARRY4':
      return carryChain(name, 4, ['CI', 'CYINIT'], new Map([[0, or(0, 1)]]));
    case 'CARRY8': {
      const starts = new Map([[0, 0]]);
      if (parameter('CARRY_TYPE') === 'DUAL_CY4') starts.set(4, 1);
      return carryChain(name, 8, ['CI', 'CI_TOP'], starts);
    }
  }
  return undefined;
}

/** `starts` has the carry into each stage that does not take it from the one below. */
function carryChain(
  name: string,
  stages: number,
  carries: readonly string[],
  starts: ReadonlyMap<number, Logic>,
): CellType {
  const inputs = [...carries, ...['DI', 'S'].flatMap((bus) => numbered(stages, (at) => `${bus}[${at}]`))];
  const outputs: Record<string, Logic> = {};
  let carry: Logic = false;
  for (let stage = 0; stage < stages; stage++) {
    const [generate, propagate] = ['DI', 'S'].map((bus) => inputs.indexOf(`${bus}[${stage}]`));
    carry = starts.get(stage) ?? carry;
    outputs[`O[${stage}]`] = xor(propagate, carry);
    carry = outputs[`CO[${stage}]`] = mux(propagate, generate, carry);
  }
  return gateType(name, inputs, outputs);
}

const RESET_PINS: Readonly<Record<string, string>> = { R: 'R', S: 'S', C: 'CLR', P: 'PRE' };

/** `FDRE` is a flip-flop with a synchronous reset and an enable, `LDPE_1` a latch with a preset that is open at 0. */
function registerOf(
  [name, kind, reset, enable, falling]: readonly string[],
  parameter: Parameters,
): ReturnType<typeof xilinxCell> {
  const [clockPin, enablePin] = kind === 'F' ? ['C', 'CE'] : ['G', 'GE'];
  const inputs = ['D', clockPin, ...(enable ? [enablePin] : []), ...(reset ? [RESET_PINS[reset]] : [])];
  const pin = (pinName: string): Logic =>
    parameter(`IS_${pinName}_INVERTED`) ? not(inputs.indexOf(pinName)) : inputs.indexOf(pinName);
  const stored = inputs.length;
  const clock = falling ? not(pin(clockPin)) : pin(clockPin);
  const isEnabled = enable ? pin(enablePin) : true;
  const isReset = reset ? pin(RESET_PINS[reset]) : false;
  const value = reset === 'S' || reset === 'P';
  const next = mux(isReset, mux(isEnabled, stored, pin('D')), value);
  const force = reset === 'C' || reset === 'P' ? { when: isReset, value } : undefined;
  const behaviour =
    kind === 'F' ? { clock, next, force } : latch(stored, and(clock, isEnabled), pin('D'), force);
  return {
    type: storageType(name, inputs, { Q: stored }, behaviour),
    startsAtOne: Boolean(parameter('INIT') ?? value),
  };
}
