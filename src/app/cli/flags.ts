// The command line's side of the options: their flags, and what those were given.
import { type Command, InvalidArgumentError, Option as CommanderOption } from 'commander';
import { bundledCircuits } from '../../gates/import/bundled.js';
import { type Declared, nameOf, type Option } from '../../base/options/option.js';
import { readOptions } from '../../base/options/read.js';
import type { Value } from '../../base/options/values.js';

export const CIRCUIT_FORMATS = `Verilog, .bench, BLIF, AIGER, Yosys JSON, a design file (.yaml), or a bundled name: ${bundledCircuits().join(', ')}`;

/** Ends the command's help with `--json`, which prints `printed`. */
export function addFlags(command: Command, declared: Declared, printed = 'the summary'): Command {
  for (const option of Object.values(declared))
    for (const flag of flagsOf(option)) command.optionsGroup(option.group ?? 'Options:').addOption(flag);
  return command.optionsGroup('Options:').option('--json', `print ${printed} as JSON`);
}

export function flagsOf({ value, flag, negation, isRequired = false }: Option): CommanderOption[] {
  const flags = [flag, negation].flatMap((it) => (it ? new CommanderOption(it.usage, it.help) : []));
  const [first] = flags;
  if (flag && negation) first.conflicts(nameOf(negation).slice(2));
  if (!first?.required) return flags;
  // For an empty list, the function has better advice.
  first.makeOptionMandatory(isRequired && !first.variadic);
  return [value.choices ? first.choices(value.choices) : first.argParser(parserOf(value))];
}

function parserOf<T>(value: Value<T>): (text: string, earlier?: T) => T {
  return (text, earlier) => {
    const read = value.read(text);
    if (read === undefined) throw new InvalidArgumentError(`Give ${value.expected}.`);
    return earlier !== undefined && value.join ? value.join(earlier, read) : read;
  };
}

/** Under the library's names, and without the flags that only the command line has, such as `--json`. */
export function optionsOf<Options>(declared: Declared, flags: object): Options {
  return readOptions('The command', declared, flags).options as Options;
}
