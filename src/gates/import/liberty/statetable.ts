// A Liberty state table of one node and perhaps its inverse, as a latch or, if it has edges, a flip-flop. The first row that fits decides.
import { flipFlop, latch } from '../../netlist/flip-flops.js';
import { allValues, and, evaluate, type Logic, mux, not, PLANES, variablesOf } from '../../netlist/logic.js';
import { Unusable } from './function.js';
import type { Storage } from './storage.js';

interface Row {
  readonly inputs: readonly string[];
  readonly state: string;
  /** L, H, N for no change, or X. */
  readonly next: string;
}

const MAX_ROWS = 256;
const MAX_VARIABLES = 16;
const OPPOSITES: Readonly<Record<string, string | undefined>> = { L: 'H', H: 'L' };
const opposite = (token: string): string => OPPOSITES[token] ?? token;
const isEdge = (token: string): boolean => /^~?[RF]$/.test(token);

/** `columns` are the table's inputs, and `stored` is the variable of its node. */
export function tableStorage(
  table: string,
  columns: readonly Logic[],
  inputs: number,
  stored: number,
): Storage {
  const rows = rowsOf(table, columns.length);
  const edges = new Set(
    rows.flatMap((row) => row.inputs.flatMap((token, at) => (isEdge(token) ? `${token.at(-1)}${at}` : []))),
  );
  if (edges.size > 1) throw new Unusable('has a state table with more than one clock edge');
  const [edge] = edges;
  const [clockColumn, isRising] = [Number(edge?.slice(1)), edge?.[0] === 'R'];

  const level = (token: string, value: Logic): Logic[] =>
    token === '-' ? [] : [token === 'H' ? value : not(value)];
  const fits = (row: Row, atEdge: boolean): Logic => {
    const pins = row.inputs.flatMap((token, at) => {
      if (isEdge(token)) return [atEdge !== token.startsWith('~')];
      return level(token, atEdge && at === clockColumn ? isRising : columns[at]);
    });
    return and(true, ...pins, ...level(row.state, stored));
  };
  /** Where no row fits, the state is unknown. */
  const outcome = (atEdge: boolean, valueOf: (next: string) => Logic): Logic =>
    rows.reduceRight((rest, row) => mux(fits(row, atEdge), rest, valueOf(row.next)), valueOf('X'));

  const force = {
    when: outcome(false, (next) => next !== 'N'),
    value: outcome(false, (next) => next === 'H'),
  };
  const isEverForced = canHold(force.when);
  const model = flipFlop(
    inputs,
    edge === undefined
      ? latch(stored, force.when, force.value)
      : {
          clock: isRising ? columns[clockColumn] : not(columns[clockColumn]),
          next: outcome(true, (next) => (next === 'N' ? stored : next === 'H')),
          force: isEverForced ? force : undefined,
        },
    stored,
  );
  const isUnknown = [false, true].some((atEdge) => canHold(outcome(atEdge, (next) => next === 'X')));
  return {
    bits: [model],
    inverse: not(model.held),
    unknownWhen: isUnknown ? 'for some inputs of its state table' : undefined,
  };
}

function rowsOf(table: string, columns: number): Row[] {
  const lines = table
    .replaceAll('\\', ' ')
    .split(',')
    .filter((line) => line.trim());
  if (lines.length > MAX_ROWS) throw new Unusable('has too large a state table');
  // L/H and H/L are short for two rows.
  const variants = lines.flatMap((line) =>
    line.includes('/') ? ['$1', '$2'].map((side) => line.replace(/([LH])\/([LH])/g, side)) : line,
  );
  return variants.map((line) => {
    const [inputs, states = [], nexts = []] = line.split(':').map((part) => part.trim().split(/\s+/));
    const [[first, second = '-'], [next, inverse = opposite(next)]] = [states, nexts];
    if (nexts.length > 2 || inverse !== opposite(next))
      throw new Unusable('has a state table with several nodes');
    const state = first === '-' ? opposite(second) : first;
    const isSound = inputs.length === columns && inputs.every((token) => /^([LH-]|~?[RF])$/.test(token));
    if (!isSound || !/^[LH-]$/.test(state) || !/^[LHNX-]$/.test(next))
      throw new Unusable(`has a row in its state table that cannot be read, "${line.trim().slice(0, 80)}"`);
    return { inputs, state, next: next === '-' ? 'X' : next === state ? 'N' : next };
  });
}

function canHold(logic: Logic): boolean {
  const read = [...new Set(variablesOf(logic))];
  if (read.length > MAX_VARIABLES) throw new Unusable('has too large a state table');
  const variables: bigint[] = [];
  allValues(read.length).forEach((plane, at) => (variables[read[at]] = plane));
  return BigInt.asUintN(2 ** read.length, evaluate(logic, variables, PLANES)) !== 0n;
}
