// A VCD file that has each input by its name.
import { InputError, listSome, quote } from '../../../base/errors.js';
import { runAbortably } from '../../../base/steps.js';
import type { Chunks } from '../../../gates/workload/bytes.js';
import { LIMITS } from '../../../gates/workload/limits.js';
import type { Messages } from '../../../gates/workload/messages.js';
import { Changes } from '../../../gates/workload/vcd/changes.js';
import { Declarations } from '../../../gates/workload/vcd/declarations.js';
import { parseSignals } from '../../../gates/workload/vcd/flag.js';
import { Sampler } from '../../../gates/workload/vcd/sampler.js';
import { findSignals } from '../../../gates/workload/vcd/signals.js';
import { readWords } from '../../../gates/workload/words.js';
import type { Workload } from '../../../gates/workload/workload.js';
import { type NamedInput, type NamedOptions, widthOf } from './ports.js';

export async function readDump(
  chunks: Chunks,
  inputs: readonly NamedInput[],
  options: NamedOptions,
  messages: Messages,
): Promise<Workload> {
  const choices = parseSignals(options.signals);
  const header = new Declarations(LIMITS.declarationBytes);
  const startChanges = (): Changes => {
    const found = inputs.map(({ name, bits }) => {
      const a = { name: options.scope ? `${options.scope}.${name}` : name, isInverted: false };
      const path = `.${a.name}`;
      const codes = header.variables.filter((one) => `.${one.scope}${one.name}`.endsWith(path));
      const scopes = new Map(codes.map(({ code, scope }) => [code, scope.slice(0, -1)]));
      if (codes.length === 0)
        throw new InputError(
          `No signal is called ${quote(a.name)}. Dump every input and flip-flop under its own name.`,
        );
      if (!options.scope && new Set(scopes.values()).size > 1)
        throw new InputError(
          `${quote(name)} is in ${listSome([...scopes.values()])}. Choose one with --scope.`,
        );
      const signals = findSignals(header.variables, { ...choices, a, b: a, c: undefined }, messages.warn);
      if (signals.a.bits.length === bits.length) return signals;
      throw new InputError(
        `${quote(signals.a.path)} has ${signals.a.bits.length} bits, but the input has ${bits.length}.`,
      );
    });
    // The sampler takes two operands: all the bits, and one of them again.
    const a = { ...found[0].a, bits: found.toReversed().flatMap((signals) => signals.a.bits) };
    const signals = { ...found[0], a, b: { ...a, bits: a.bits.slice(-1) } };
    const formats = [{ widths: [widthOf(inputs), 1], signed: false }];
    const request = { seed: options.seed, formats, limits: LIMITS };
    return new Changes(new Sampler(header.variables, signals, request, messages));
  };
  let changes: Changes | undefined;
  await readWords(chunks, messages, (word) => {
    if (changes) return changes.read(word);
    header.read(word);
    if (header.isComplete) changes = startChanges();
  });
  messages.line = 0;
  const collector = messages.locating(() => changes?.finish());
  if (!collector)
    throw new InputError(`${messages.file} ends before $enddefinitions. Let the simulation finish.`);
  return (await runAbortably(collector.toWorkloads(), options.signal))[0];
}
