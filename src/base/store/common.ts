// What the result folders of all commands have in common: a summary.json that says whose they are, and files beside it.
import type { Input } from '../io/inputs.js';
import { OutputFolder } from './folder.js';
import { checkNothingLost, type Contents } from './replace.js';
import { type SummaryHead, SUMMARY_FILE } from './summary.js';
import type { Hooks } from '../hooks.js';

/** By path in the folder, each in chunks, such as those of `csvChunks`. */
export type Files = Readonly<Record<string, Iterable<string | Uint8Array>>>;

export const summaryJson = (summary: SummaryHead): string[] => [`${JSON.stringify(summary, null, 2)}\n`];

/** What a command knows of its results before the work. */
export interface Coming {
  readonly scope?: Contents;
  readonly replace?: boolean;
  readonly inputs?: readonly Input[];
}

/** Call it before the work: it refuses a folder that `writeResults` would, or whose results would be lost. */
export function checkResults(
  folder: string,
  command: string,
  files: readonly string[],
  { scope, replace, inputs = [] }: Coming = {},
): void {
  const output = new OutputFolder(folder, command);
  output.spare(inputs);
  output.checkFree([SUMMARY_FILE, ...files]);
  if (scope && !replace) checkNothingLost(folder, command, scope);
}

/** The summary comes last, so that every file it names is there. */
export function writeResults(
  folder: string,
  summary: SummaryHead & { readonly inputs?: readonly Input[] },
  files: Files,
  signal?: AbortSignal,
): Promise<void> {
  const { command, inputs } = summary;
  return writeFiles(folder, command, { ...files, [SUMMARY_FILE]: summaryJson(summary) }, { inputs, signal });
}

export interface WriteOptions extends Pick<Hooks, 'signal'> {
  /** What the command has read. */
  readonly inputs?: readonly Input[];
  /** The results that the files are about. Nothing is written if others have taken their place. */
  readonly about?: { checkCurrent(): void };
}

/** Replaces all that the command wrote there before, or changes nothing. */
export async function writeFiles(
  folder: string,
  command: string,
  files: Files,
  { inputs = [], about, signal }: WriteOptions = {},
): Promise<void> {
  const output = new OutputFolder(folder, command);
  output.spare(inputs);
  const stageAll = async (): Promise<void> => {
    for (const [file, chunks] of Object.entries(files)) await output.stage(file, chunks);
    about?.checkCurrent();
  };
  await output.write(stageAll, { signal });
}
