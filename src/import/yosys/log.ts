import { InputError, printable } from '../../errors.js';
import type { ImportContext } from '../imported.js';
import { missingModule } from '../problems.js';

/** Warnings about what the netlist's own checks report better, or about nothing that matters here. */
const NOISE =
  /has no driver|logic loop|tri-state logic|Replacing memory|translate_off|parallel_case|full_case|System task|Selection .* did(n't| not) match|unsupported expression|Malformed liberty/;

const withoutEscapes = (text: string): string => printable(text.replace(/\\(?=\S)/g, ''));

/** Why a script failed, with the way out where one is known. */
export function failureOf(log: string, { file, library }: ImportContext): InputError {
  const line = log.split('\n').findLast((entry) => entry.includes('ERROR:')) ?? 'ERROR: Yosys failed.';
  const [, place, text] = /^(.*?):? ?ERROR: (.*)$/.exec(withoutEscapes(line)) as string[];
  const missing = /^Module `(.*)' referenced in module `(.*)' in cell `(.*)' is not part/.exec(text);
  if (missing) return missingModule(file, missing[1], missing[3], library);
  if (library && /cannot be legalized/.test(text)) {
    return new InputError(
      `${file}: it cannot be mapped to ${library.file}, which lacks a flip-flop that it needs (${text}).`,
    );
  }
  const parameter = /Can't find object for defparam `(.*)`|does not have a parameter named '(.*)'/.exec(text);
  if (parameter) {
    return new InputError(
      `${file}: there is no parameter ${parameter[1] ?? parameter[2]}. Check its spelling.`,
    );
  }
  const advice = /syntax error/.test(text)
    ? ' If the code is valid, Yosys lacks this construct: rewrite it, or give a netlist.'
    : '';
  return new InputError(`${place.replace(/:0$/, '') || file}: ${text.replace(/[.!]?$/, '.')}${advice}`);
}

/** The warnings worth showing. Two drivers are an error: Yosys would let a constant win without a word. */
export function warningsOf(log: string, file: string): string[] {
  const clash = /multiple conflicting drivers for (.*?)\.\\(.*):$/m.exec(log);
  if (clash) {
    const module = /\\([^\\]+)/.exec(clash[1])?.[1] ?? clash[1];
    throw new InputError(
      `${file}: net ${printable(clash[2].replace(' [', '['))} in module ${printable(module)} has two drivers. ` +
        'Remove one; tri-state buses cannot be simulated.',
    );
  }
  return log
    .split('\n')
    .filter((line) => line.includes('Warning: ') && !NOISE.test(line))
    .map((line) =>
      withoutEscapes(line.startsWith('Warning: ') ? `${file}: ${line}` : line).replace('Warning: ', ''),
    );
}
