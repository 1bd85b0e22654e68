import { listSome } from './errors.js';
import { groupBy } from './lists.js';

/** A command's warnings. The caller hears each once, when it arises, and the summary lists them in that order. */
export class Warnings {
  private readonly seen = new Set<string>();

  constructor(private readonly onWarning?: (warning: string) => void) {}

  /** Bound, so that it can be passed on as an `onWarning`. */
  readonly add = (...warnings: readonly string[]): void => {
    for (const warning of warnings) {
      if (this.seen.has(warning)) continue;
      this.seen.add(warning);
      this.onWarning?.(warning);
    }
  };

  get all(): string[] {
    return [...this.seen];
  }
}

const AT_A_LINE = /^(.+?:\d+): (.*)$/;
const MOST_REPEATS = 3;

/** Makes one warning of many that say the same about different lines. It stands where the first did. */
export function foldRepeats(warnings: readonly string[]): string[] {
  const parsed = warnings.map((warning) => {
    const [, place, text = warning] = AT_A_LINE.exec(warning) ?? [];
    return { warning, place, text };
  });
  const groups = groupBy(parsed, ({ text }) => text);
  return [...groups.values()].flatMap((group) => {
    if (group.length <= MOST_REPEATS) return group.map(({ warning }) => warning);
    const [first, ...others] = group;
    const places = others.flatMap(({ place }) => place ?? []);
    return `${first.warning.replace(/\.?$/, '.')} The same at ${listSome(places, MOST_REPEATS - 1)}.`;
  });
}
