import { InputError, printable, quote } from '../../../base/errors.js';
import { unescaped } from './declarations.js';
import { ADDEND } from '../../numbers/operands.js';

/** The signals that say which clock edges count. */
export const GATES = ['valid', 'ready', 'reset'] as const;
export const CONTROLS = ['clock', ...GATES] as const;
const ROLES = ['a', 'b', ADDEND, ...CONTROLS] as const;
/** As the name of a gate: none is to be looked for. */
export const NONE = 'none';

export type SignalRole = (typeof ROLES)[number];
export type Control = (typeof CONTROLS)[number];

export interface Choice {
  readonly name: string;
  /** The falling edge, or active low. */
  readonly isInverted: boolean;
}

export type Choices = Partial<Record<SignalRole, Choice>>;

const EXAMPLE = '--signals a=tb.dut.x,b=tb.dut.y,clock=tb.clk';

/** Reads the value of `--signals`. */
export function parseSignals(flag = ''): Choices {
  const choices: Choices = {};
  for (const entry of flag.split(',').filter((text) => text.trim() !== '')) {
    const refuse = (why: string): InputError =>
      new InputError(
        `Cannot read ${quote(entry)} in --signals: ${why}. Write ${EXAMPLE}, with c=, valid=, ready= and reset= if needed.`,
      );
    const [, before, key, after, name] = /^(!?)(\w+)=(!?)([^!].*)$/.exec(entry.replace(/\s/g, '')) ?? [];
    if (!name || (before && after)) throw refuse('it is not ROLE=SIGNAL');
    const role = ROLES.find((known) => known === key.toLowerCase().replace(/^clk$/, 'clock'));
    if (!role) throw refuse(`the roles are ${ROLES.join(', ')}`);
    if (choices[role]) throw refuse(`${role} is given twice`);
    const isInverted = before + after === '!';
    if (isInverted && !isControl(role)) throw refuse('only clock, valid, ready and reset take a !');
    choices[role] = { name: unescaped(name), isInverted };
  }
  return choices;
}

/** The flag that makes these choices. */
export function flagFor(choices: Choices): string {
  const entries = ROLES.flatMap((role) => {
    const choice = choices[role];
    return choice ? `${role}=${choice.isInverted ? '!' : ''}${choice.name}` : [];
  });
  return printable(`--signals ${entries.join()}`);
}

export function isControl(role: SignalRole): boolean {
  return CONTROLS.some((control) => control === role);
}
