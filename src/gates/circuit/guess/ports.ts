// What a circuit's ports are likely for, by their names, their widths and the pins that they reach.
import { inputsBehind } from '../../netlist/cones.js';
import { combinationalNets, flipFlopsOf, type Netlist, type Port } from '../../netlist/netlist.js';
import { clockInputsOf } from '../clocks.js';

const RESET = /rst|reset|clr|clear/i;
const ACTIVE_LOW = /^n|[nb]$|n_?i$/i;
const ENABLE = /(^|_)(en|ce|enable|valid|p?vld|load|start|ready)(_|$)/i;
const CONTROL = /ins(n|tr)|mode|opcode|operator|func|ctrl|control|cfg|sel|addr|tag/i;
const OPERAND = /(^|_)(op[abxy]?|operands?|(rs|src|in)\d|[abxy])(_|\[|$)/i;
const MULTIPLIER = /mul/i;
const RESULT = /result|prod|(^|_)(res|rd)(_|$)/i;

export interface LikelyPorts {
  readonly clocks: readonly Port[];
  readonly resets: readonly Port[];
  /** All inputs but the clocks. */
  readonly driven: readonly Port[];
  /** Of buses, the likeliest operands first. */
  readonly pairs: readonly (readonly Port[])[];
  /** The likeliest first. */
  readonly results: readonly Port[];
}

export const isActiveLow = ({ name }: Port): boolean => ACTIVE_LOW.test(name);
export const isEnable = ({ name }: Port): boolean => ENABLE.test(name);
export const isNamedAsControl = ({ name }: Port): boolean => CONTROL.test(name);

export function likelyPorts(netlist: Netlist): LikelyPorts {
  const portsWith = (bits: readonly number[]): Port[] =>
    netlist.inputPorts.filter((port) => port.bits.length === 1 && bits.includes(port.bits[0]));
  const reaching = portsWith(clockInputsOf(netlist));
  const named = reaching.filter((port) => /clk|clock|ck/i.test(port.name) && !isEnable(port));
  const clocks = named.length > 0 ? named : reaching;
  const driven = netlist.inputPorts.filter((port) => !clocks.includes(port));
  const flipFlops = flipFlopsOf(netlist);
  const asynchronous = portsWith(inputsBehind(netlist, flipFlops.flatMap(combinationalNets)));
  const resets = driven.filter(
    (port) =>
      flipFlops.length > 0 &&
      port.bits.length === 1 &&
      (RESET.test(port.name) || (asynchronous.includes(port) && !isEnable(port))),
  );
  const buses = driven.filter(({ bits }) => bits.length > 1);
  const pairs = buses.flatMap((a, at) => buses.slice(at + 1).map((b) => [a, b]));
  return {
    clocks,
    resets,
    driven,
    pairs: pairs.sort((x, y) => likelihood(y) - likelihood(x)),
    results: netlist.outputPorts.toSorted((x, y) => resultLikelihood(y) - resultLikelihood(x)),
  };
}

function resultLikelihood({ name, bits }: Port): number {
  return bits.length * (RESULT.test(name) ? 1.5 : 1);
}

/** Operands are wide, alike in width, and named alike, as `rs1` and `rs2` are. */
function likelihood([a, b]: readonly Port[]): number {
  const differences = [...a.name].filter((letter, at) => letter !== b.name[at]).length;
  const signs = [
    a.bits.length === b.bits.length,
    a.name.length === b.name.length && differences === 1,
    !CONTROL.test(a.name),
    !CONTROL.test(b.name),
    OPERAND.test(a.name) && OPERAND.test(b.name),
    MULTIPLIER.test(a.name) && MULTIPLIER.test(b.name),
  ];
  return Math.min(a.bits.length, b.bits.length) * 2 ** signs.filter(Boolean).length;
}
