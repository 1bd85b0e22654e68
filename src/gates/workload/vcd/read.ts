import { InputError } from '../../../base/errors.js';
import type { Chunks } from '../bytes.js';
import type { Collector, TraceRequest } from '../collector.js';
import type { Messages } from '../messages.js';
import { readWords } from '../words.js';
import { Changes } from './changes.js';
import { withControls } from './controls.js';
import { Declarations, type Variable } from './declarations.js';
import { type Choice, parseSignals } from './flag.js';
import { Sampler } from './sampler.js';
import { findSignals, type Signals } from './signals.js';

/** Tallies the operands at each clock edge of a value change dump (IEEE 1364). */
export async function readVcd(
  content: Chunks,
  request: TraceRequest,
  messages: Messages,
): Promise<Collector> {
  const choices = parseSignals(request.signals);
  const header = new Declarations(request.limits.declarationBytes);
  let changes: Changes | undefined;
  await readWords(content, messages, (word) => {
    if (changes) return changes.read(word);
    header.read(word);
    if (!header.isComplete) return;
    // No one line is to blame for a signal that is missing.
    const { line } = messages;
    messages.line = 0;
    const { variables } = header;
    const c = choices.c ?? addendChoice(findSignals(variables, choices, messages.warn), variables, request);
    const named = findSignals(variables, { ...choices, c }, messages.warn);
    const signals = withControls(named, variables, choices, messages.warn);
    changes = new Changes(new Sampler(variables, signals, request, messages));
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

/** A MAC takes the `c` that lies beside its `a`. */
function addendChoice(
  { a }: Signals,
  variables: readonly Variable[],
  { formats }: TraceRequest,
): Choice | undefined {
  const { scope } = a.bits[0].variable;
  const addend = variables.find((one) => one.scope === scope && /^(c|addend)$/i.test(one.name));
  const isWanted = formats.some(({ widths }) => widths.length === 3);
  return addend && isWanted ? { name: scope + addend.name, isInverted: false } : undefined;
}
