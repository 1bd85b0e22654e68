import { InputError, listSome, printable, quote } from '../../../base/errors.js';
import { withCommas } from '../../../base/number-text.js';
import { splitRange, type Variable } from './declarations.js';
import {
  flagFor,
  isControl,
  NONE,
  type Choice,
  type Choices,
  type SignalRole,
  type Control,
  CONTROLS,
} from './flag.js';
import type { Warn } from '../../../base/io/messages.js';
import { groupBy } from '../../../base/lists.js';

const MOST_BITS = 2 ** 16;

/** One digit of a variable's values, counted from the left. */
export interface Bit {
  readonly variable: Variable;
  readonly digit: number;
}

export interface Signal {
  readonly path: string;
  /** The most significant first. */
  readonly bits: readonly Bit[];
  readonly isInverted: boolean;
  /** A gate that was taken for its name, and not chosen. */
  readonly isFound?: boolean;
}

export type Controls = Partial<Record<Control, Signal>>;

export interface Signals extends Controls {
  /** By their names in the workload. */
  readonly operands: ReadonlyMap<string, Signal>;
}

/** The variables of each hierarchical name: several where a bus is dumped in pieces. */
type Buses = Map<string, Variable[]>;

interface Slice {
  readonly left: number;
  readonly right: number;
}

interface Lookup {
  readonly buses: Buses;
  readonly slice?: Slice;
}

const USUAL_NAMES: Partial<Record<SignalRole, RegExp>> = { a: /^a$/i, b: /^b$/i, clock: /^(clk|clock)$/i };
const CLOCK_LIKE = /cl(oc)?k|(^|_)(ck|cp|phi)\d*(_|$)/i;

/** Finds those that were chosen, and the clock by its usual names. */
export function findControls(variables: readonly Variable[], choices: Choices, warn: Warn): Controls {
  const controls: Controls = {};
  for (const role of CONTROLS) {
    const choice = choices[role];
    const isWanted = choice ? choice.name !== NONE : role === 'clock' && hasClock(variables, warn);
    if (isWanted) controls[role] = findSignal(role, choices, variables, warn);
  }
  return controls;
}

/** The signal that was chosen for a role, or else the one of its usual name. */
export function findSignal(
  role: SignalRole,
  choices: Choices,
  variables: readonly Variable[],
  warn: Warn,
): Signal {
  const choice = choices[role];
  const found: Lookup = choice
    ? lookUp(variables, choice.name)
    : { buses: busesOf(variables.filter(({ name }) => USUAL_NAMES[role]?.test(name))) };
  const [first, ...others] = [...found.buses];
  if (!first || others.some(([, pieces]) => keyOf(pieces) !== keyOf(first[1])))
    throw new InputError(complaintAbout(role, choices, found, variables));
  const [path, pieces] = first;
  const bits = bitsOf(path, pieces, found.slice, warn);
  if (isControl(role) && bits.length > 1) {
    throw new InputError(
      `${quote(path)} gives ${bits.length} bits, but ${role} takes one. Pick it in --signals, as in ${role}=${printable(path)}[${pieces[0].right}].`,
    );
  }
  return { path, bits, isInverted: choice?.isInverted ?? false };
}

/** The test bench of a combinational circuit often has none. */
function hasClock(variables: readonly Variable[], warn: Warn): boolean {
  const bits = variables.filter(({ width }) => width === 1);
  if (variables.some(({ name }) => CLOCK_LIKE.test(name))) return true;
  if (bits.length > 0)
    warn(
      `No signal is named like a clock, so each change of the operands counts as an operation. If that is wrong, name one with clock= in --signals; if not, write clock=${NONE}.`,
    );
  return false;
}

/** Brackets at the end are a slice, unless a signal has them in its name. */
function lookUp(variables: readonly Variable[], wanted: string): Lookup {
  const buses = busesCalled(variables, wanted);
  const { name, ...slice } = splitRange(wanted);
  return buses.size > 0 || name === wanted ? { buses } : { buses: busesCalled(variables, name), slice };
}

/** A whole name wins over the names that end with it. */
function busesCalled(variables: readonly Variable[], wanted: string): Buses {
  const matches = variables.filter(
    ({ scope, name }) => wanted.endsWith(name) && `.${scope}${name}`.endsWith(`.${wanted}`),
  );
  const whole = matches.filter(({ scope, name }) => scope + name === wanted);
  return busesOf(whole.length > 0 ? whole : matches);
}

function busesOf(variables: readonly Variable[]): Buses {
  return groupBy(variables, ({ scope, name }) => scope + name);
}

/** Equal for aliases, between which there is nothing to choose. */
function keyOf(pieces: readonly Variable[]): string {
  return [...new Set(pieces.map(({ code, left, right }) => `${code} ${left} ${right}`))].join(' ');
}

/** `found` has no signal for the role, or several. */
function complaintAbout(
  role: SignalRole,
  choices: Choices,
  found: Lookup,
  variables: readonly Variable[],
): string {
  const wanted = choices[role] && splitRange(choices[role].name).name;
  const name = wanted === undefined ? (role === 'clock' ? '"clk" or "clock"' : `"${role}"`) : quote(wanted);
  const paths = [...found.buses.keys()];
  if (paths.length === 0) {
    const candidates = listSome(candidatesFor(role, wanted ?? role, variables)) || 'none';
    const flag = flagFor(completed({ ...choices, [role]: { ...choices[role], name: 'NAME' } }, variables));
    return `No signal is called ${name}. Candidates: ${candidates}. Name the signals with ${flag}.`;
  }
  const slice = found.slice ? `[${found.slice.left}:${found.slice.right}]` : '';
  const flag = flagFor(
    completed({ ...choices, [role]: { ...choices[role], name: paths[0] + slice } }, variables),
  );
  return `Several signals are called ${name}: ${listSome(paths)}. Choose one, as in ${flag}.`;
}

/** The signals of nearly that name, or else those that look fit for the role, or else all. */
function candidatesFor(role: SignalRole, wanted: string, variables: readonly Variable[]): string[] {
  const last = wanted.slice(wanted.lastIndexOf('.') + 1).toLowerCase();
  const likely = role === 'clock' ? CLOCK_LIKE : /val|vld|en|re?a?dy|re?se?t/i;
  const tests: ((variable: Variable) => boolean)[] = [
    ({ name }) => name.toLowerCase() === last,
    ({ name, width }) => (isControl(role) ? likely.test(name) : width > 1),
  ];
  const candidates = tests.map((fits) => variables.filter(fits)).find((some) => some.length > 0) ?? variables;
  return [...busesOf(candidates).keys()];
}

/** With a guess for each signal that is needed and not chosen. */
function completed(choices: Choices, variables: readonly Variable[]): Choices {
  const guesses = Object.entries(USUAL_NAMES).map(([role, usual]): [string, Choice] => {
    const guess = variables.find(({ name }) => usual.test(name));
    const isClockless = role === 'clock' && !variables.some(({ name }) => CLOCK_LIKE.test(name));
    return [
      role,
      { name: guess ? guess.scope + guess.name : isClockless ? NONE : 'NAME', isInverted: false },
    ];
  });
  return { ...Object.fromEntries(guesses), ...choices };
}

function bitsOf(path: string, pieces: readonly Variable[], slice: Slice | undefined, warn: Warn): Bit[] {
  const refuse = (problem: string): never => {
    throw new InputError(`${quote(path)} ${problem}`);
  };
  const other = pieces.find(({ type, width }) => /real|string|event|port/.test(type) || width === 0);
  if (other)
    refuse(`is of type ${printable(other.type)}, and has no bits to sample. Choose a wire or a register.`);
  const whole = rangeOf(pieces);
  const { left, right } = slice ?? whole;
  const vector = pieces.find(({ width }) => width > 1);
  if (vector && (left - right) * (vector.left - vector.right) < 0) {
    refuse(`is declared as [${whole.left}:${whole.right}]. Write the slice in that direction.`);
  }
  if (!slice && !vector && pieces[0].left < pieces[pieces.length - 1].left) {
    warn(
      `${quote(path)} is dumped bit by bit, and its highest index is taken as the top bit. If it is declared the other way, add the slice [${right}:${left}].`,
    );
  }
  const width = Math.abs(left - right) + 1;
  if (width > MOST_BITS)
    refuse(`gives more than ${withCommas(MOST_BITS)} bits. Take a slice, such as [7:0].`);

  const bits = new Array<Bit | undefined>(width).fill(undefined);
  for (const variable of pieces) {
    const low = Math.max(Math.min(left, right), Math.min(variable.left, variable.right));
    const high = Math.min(Math.max(left, right), Math.max(variable.left, variable.right));
    for (let index = low; index <= high; index++) {
      const at = Math.abs(index - left);
      bits[at] ??= { variable, digit: Math.abs(index - variable.left) };
      const held = bits[at].variable;
      if (held.code !== variable.code && held.width === variable.width) {
        refuse('is declared twice, as different signals. Choose another name for it in the hierarchy.');
      }
    }
  }
  return bits.map(
    (bit, at) =>
      bit ??
      refuse(
        `has no bit ${left > right ? left - at : left + at} in the dump, where it spans [${whole.left}:${whole.right}]. Take a slice of the bits that it has.`,
      ),
  );
}

/** Single bits do not tell a bus's direction, so it is then the usual one. */
function rangeOf(pieces: readonly Variable[]): Slice {
  const high = pieces.reduce((most, { left, right }) => Math.max(most, left, right), -Infinity);
  const low = pieces.reduce((least, { left, right }) => Math.min(least, left, right), Infinity);
  return pieces.some(({ left, right }) => left < right)
    ? { left: low, right: high }
    : { left: high, right: low };
}
