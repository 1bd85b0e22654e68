// A command is declared once, in the command.ts of its folder. From that come its help, its place on the command line,
// and its function in the library. Every start loads all declarations, so they import the work and the text on demand.
import type { Declared } from './option.js';

/** Takes the command's arguments, and then its options. */
export type Work = (...given: never[]) => Promise<object>;

export interface Command<Own extends Work, Options> {
  readonly name: string;
  /** What follows the name in help, if the arguments and `[options]` do not say enough. */
  readonly usage?: string;
  /** Its line in the list of commands. */
  readonly summary: string;
  readonly description: string;
  /** The end of its help. */
  readonly examples: string;
  /** In the order that the function takes them. */
  readonly arguments: Declared;
  /** In the order of the help. Work that has no `onWarning` here has its warnings only in its result. */
  readonly options: Declared<Options>;
  /** For the help of `--json`; by default the summary. */
  readonly printedAsJson?: string;
  load(): Promise<Own>;
  /** What the command line prints without `--json`. */
  format?(result: Awaited<ReturnType<Own>>, options: Options): Promise<string>;
  /** In place of `format`, for work that goes on until it is stopped: a line for what it gives to `onEvent`. */
  formatEvent?(event: never): string;
  /** For a command with `--rank` and `--fail-if`: refuses them before the work, if it will yield no campaigns. */
  checkComparable?(...given: Parameters<Own>): void | Promise<void>;
  /** Its loops end too soon for Node to gain by optimizing them. */
  readonly hasShortLoops?: boolean;
}

/** For code that serves every command. */
export type AnyCommand = Command<Work, object> & { readonly options: Declared };

/** A result is its own summary, unless it holds one beside larger tables. */
export function summaryOf(result: object): { warnings?: readonly string[] } {
  return 'summary' in result ? (result.summary as object) : result;
}
