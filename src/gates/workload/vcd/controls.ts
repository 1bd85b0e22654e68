// Finds the signals that tell operations from idle clock edges, by their usual names and near the operands.
import { InputError, listSome, printable, quote } from '../../../base/errors.js';
import type { Variable } from './declarations.js';
import { type Choices, GATES, NONE } from './flag.js';
import type { Signal, Controls } from './signals.js';
import type { Warn } from '../../../base/io/messages.js';

/** Only an input's affixes: `out_valid` and `valid_o` speak of the result. */
const ofInput = (stem: string): RegExp =>
  new RegExp(`^(io_)?((i|in|input|s|s_axis|op|data|din)_?)?(${stem})(_?(in|i))?(?<low>_?ni?)?$`, 'i');

const VALID = ofInput('t?valid|vld');
/** Beside one of these, a bare `valid` may well be an output. */
const START = ofInput('start|en|enable');
const BARE = /^(valid|vld)$/i;
const RESET = /^((i|sys)_)?(?<before>n_?)?[as]?(rst|reset)(?<low>_?[nb])?(_?in?)?$/i;
const LIKELY = /valid|vld|start|^(\w+_)?(en|enable|ce)(_\w+)?$/i;
const OF_OUTPUT = /^(o|m)_|out|res(ult)?_|_o$/i;

/** Adds those that were not chosen, from around `operand`. With `valid=none`, every edge counts. */
export function withGates(
  signals: Controls,
  operand: Variable,
  variables: readonly Variable[],
  choices: Choices,
  warn: Warn,
): Controls {
  if (choices.valid?.name === NONE) return signals;
  const bits = variables.filter(
    ({ width, type }) => width === 1 && !/real|string|event|parameter/.test(type),
  );
  const scopes = scopesAround(operand, variables);
  const nearest = (name: RegExp): Variable[] =>
    scopes.map((scope) => named(name, scope, bits)).find((some) => some.length > 0) ?? [];

  const valid = signals.valid ?? validAmong(nearest(VALID), bits);
  if (!valid) warnOfIdleEdges(bits, warn);
  const ready = choices.ready ? signals.ready : valid && readyBeside(valid, bits);
  const reset = choices.reset ? signals.reset : theOnly('reset', nearest(RESET), RESET);
  return { ...signals, valid, ready, reset };
}

/** The operand's own first, then those of its aliases, then those that enclose it. */
function scopesAround(operand: Variable, variables: readonly Variable[]): string[] {
  const aliases = variables.filter(({ code }) => code === operand.code).map(({ scope }) => scope);
  const enclosing = Array.from(operand.scope.matchAll(/\./g), ({ index }) =>
    operand.scope.slice(0, index + 1),
  );
  return [...new Set([operand.scope, ...aliases, ...enclosing.reverse()])];
}

/** Aliases count once. */
function named(name: RegExp, scope: string, bits: readonly Variable[]): Variable[] {
  const matches = bits.filter((bit) => bit.scope === scope && name.test(bit.name));
  return [...new Map(matches.map((bit) => [bit.code, bit])).values()];
}

function validAmong(found: readonly Variable[], bits: readonly Variable[]): Signal | undefined {
  const bare = found.find(({ name }) => BARE.test(name));
  const rivals = bare ? named(START, bare.scope, bits).filter(({ code }) => code !== bare.code) : [];
  return theOnly('valid', [...found, ...rivals], VALID);
}

/** `in_ready` for `in_valid`, and `ready_o` for `valid_i`. */
function readyBeside({ bits: [{ variable }] }: Signal, bits: readonly Variable[]): Signal | undefined {
  const plain = (name: string): string => name.toLowerCase().replace(/^[io]_|_(i|o|in)$/, '');
  const wanted = plain(variable.name).replace('valid', 'ready').replace('vld', 'rdy');
  // Of `ready_i` and `ready_o`, the one with the direction of valid belongs to the result's handshake.
  const direction = (name: string): string | undefined => /^[io]_|_[io]$/i.exec(name)?.[0];
  const own = direction(variable.name);
  const found = named(/ready|rdy/i, variable.scope, bits).filter(
    ({ name, code }) => code !== variable.code && plain(name) === wanted && (!own || direction(name) !== own),
  );
  return theOnly('ready', found, /(?<low>_n)$/i);
}

function theOnly(role: (typeof GATES)[number], found: readonly Variable[], name: RegExp): Signal | undefined {
  const signals = found.map((variable) => {
    const { before, low } = name.exec(variable.name)?.groups ?? {};
    const isInverted = (before ?? low) !== undefined;
    return {
      path: variable.scope + variable.name,
      bits: [{ variable, digit: 0 }],
      isInverted,
      isFound: true,
    };
  });
  if (signals.length <= 1) return signals[0];
  const [{ path, isInverted }] = signals;
  throw new InputError(
    `Several signals may be the operands' ${role}: ${listSome(signals.map((signal) => signal.path))}. Choose one in --signals, as in ${role}=${isInverted ? '!' : ''}${printable(path)}, or write ${role}=${NONE}.`,
  );
}

function warnOfIdleEdges(bits: readonly Variable[], warn: Warn): void {
  const likely = bits.find(({ name }) => LIKELY.test(name) && !OF_OUTPUT.test(name));
  if (!likely) return;
  const path = likely.scope + likely.name;
  warn(
    `Idle clock edges count as operations. If ${quote(path)} marks the real ones, add valid=${printable(path)} to --signals; if all are real, valid=${NONE}.`,
  );
}
