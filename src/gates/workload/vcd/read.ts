import { InputError } from '../../../base/errors.js';
import type { Messages, Warn } from '../../../base/io/messages.js';
import type { TextPieces } from '../../../base/io/text.js';
import type { Collector, TraceRequest } from '../collector.js';
import { readWords } from '../words.js';
import { Changes } from './changes.js';
import { withGates } from './controls.js';
import { Declarations, type Variable } from './declarations.js';
import { type Choice, type Choices, parseSignals } from './flag.js';
import { EdgeSampler } from './sampler.js';
import { findControls, findSignal, type Signal, type Signals } from './signals.js';
import { ADDEND, hasAddend } from '../../numbers/operands.js';

/** Picks what is sampled, once the dump's variables are known. */
export type SignalFinder = (variables: readonly Variable[], choices: Choices, warn: Warn) => Signals;

/** Tallies the operands at each clock edge of a value change dump (IEEE 1364). */
export async function readVcd(
  text: TextPieces,
  request: TraceRequest,
  messages: Messages,
  findSignals = operandFinder(request),
): Promise<Collector> {
  const choices = parseSignals(request.signals);
  const header = new Declarations(request.limits.declarationBytes);
  let changes: Changes | undefined;
  await readWords(text, messages, (word) => {
    if (changes) return changes.read(word);
    header.read(word);
    if (!header.isComplete) return;
    // No one line is to blame for a signal that is missing.
    const { line } = messages;
    messages.line = 0;
    const signals = findSignals(header.variables, choices, messages.warn);
    changes = new Changes(new EdgeSampler(header.variables, signals, request, messages));
    messages.line = line;
  });
  messages.line = 0;
  return messages.locating(() => {
    if (changes) return changes.finish();
    throw new InputError(
      'The dump ends before $enddefinitions. Let the simulation finish, and check that it dumps signals.',
    );
  });
}

function operandFinder({ signatures }: TraceRequest): SignalFinder {
  return (variables, choices, warn) => {
    const operands = new Map<string, Signal>();
    for (const role of ['a', 'b'] as const) operands.set(role, findSignal(role, choices, variables, warn));
    const [first] = operands.values();
    const { variable } = first.bits[0];
    const addend =
      choices[ADDEND] ?? (signatures.some(hasAddend) ? addendBeside(variable, variables) : undefined);
    if (addend) operands.set(ADDEND, findSignal(ADDEND, { ...choices, [ADDEND]: addend }, variables, warn));
    const chosen = findControls(variables, choices, warn);
    return { operands, ...withGates(chosen, variable, variables, choices, warn) };
  };
}

function addendBeside({ scope }: Variable, variables: readonly Variable[]): Choice | undefined {
  const addend = variables.find((one) => one.scope === scope && /^(c|addend)$/i.test(one.name));
  return addend && { name: scope + addend.name, isInverted: false };
}
