// The library's side of the options: a function that checks its arguments before the work sees them.
import { onWarning } from './common.js';
import type { Declared } from './option.js';
import { readOptions, readValue } from './read.js';
import { isObject, type Value, valueWhere } from './values.js';

const OPTIONS = valueWhere<object>('an object', isObject);

export function checkArgument<T>(caller: string, name: string, value: Value<T>, given: unknown): T {
  return readValue(`The argument "${name}" of ${caller}`, value, given);
}

/**
 * `work` takes the arguments in `values`, and then its options. A warning about an option goes first to `onWarning`,
 * and then into the result. Work that has no `onWarning` of its own gets one for its result's warnings.
 */
export function checked<Work extends (...args: never[]) => Promise<object>>(
  name: string,
  work: Work,
  values: Readonly<Record<string, Value<unknown>>>,
  declared: Declared,
): Work {
  const call = async (...given: unknown[]): Promise<object> => {
    const args = Object.entries(values).map(([own, value], at) => checkArgument(name, own, value, given[at]));
    const passed = checkArgument(name, 'options', OPTIONS, given[args.length] ?? {});
    const { options, warnings } = readOptions(name, { onWarning, ...declared }, passed);
    const { onWarning: warn, ...others } = options as { onWarning?: (warning: string) => void };
    for (const warning of warnings) warn?.(warning);

    const isSilent = !('onWarning' in declared);
    const result = await work(...([...args, isSilent ? others : options] as never[]));
    const holder = ('summary' in result ? result.summary : result) as { warnings?: readonly string[] };
    if (isSilent) for (const warning of holder.warnings ?? []) warn?.(warning);
    if (warnings.length > 0) holder.warnings = [...warnings, ...(holder.warnings ?? [])];
    return result;
  };
  return Object.defineProperty(call, 'name', { value: name }) as unknown as Work;
}
