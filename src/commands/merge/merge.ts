import { existsSync, realpathSync } from 'node:fs';
import { sep } from 'node:path';
import type { InjectSummary } from '../inject/folder.js';
import { InputError, printable } from '../../base/errors.js';
import { checkUnlocked } from '../../base/store/lock.js';
import { lacksFigures, openResults } from '../../campaign/results/read.js';
import { checkNothingLost, wholeContentsOf } from '../../base/store/replace.js';
import { checkNoOtherShard } from '../../base/store/shard.js';
import type { Summary } from '../../campaign/results/summary.js';
import { openShards, type MergeOptions } from '../../base/store/shard-set.js';

/** As the command that made the shards would have returned it; `command` tells which. */
export type Merged = Summary | InjectSummary;

type Merger = (shards: never, options: MergeOptions) => Promise<Merged>;

/** By the command that made the shards. */
const MERGERS: Readonly<Record<string, () => Promise<Merger>>> = {
  run: async () => (await import('../run/merge.js')).mergeRun,
  impact: async () => (await import('../impact/merge.js')).mergeImpact,
  inject: async () => (await import('../inject/merge.js')).mergeInject,
};

/** The command that made the shards. */
export function commandOf(folders: readonly string[]): string {
  return openShards(folders, Object.keys(MERGERS))[0].summary.command;
}

/** Puts the folders of all shards together into that of an unsharded command, as `faultmeter merge` does. */
export async function merge(folders: readonly string[], options: MergeOptions): Promise<Merged> {
  const { out } = options;
  options.onProgress?.({ stage: 'merge', done: 0, label: out });
  const shards = openShards(folders, Object.keys(MERGERS));
  const target = existsSync(out) ? realpathSync(out) + sep : '';
  const input = folders.find((folder) => target.startsWith(realpathSync(folder) + sep));
  if (input !== undefined)
    throw new InputError(
      `--out would write into ${printable(input)}, which is being merged. Choose another folder.`,
    );
  checkNoOtherShard(out);
  checkUnlocked(out);
  const { summary } = shards[0];
  if (!options.replace) checkNothingLost(out, summary.command, wholeContentsOf(summary));
  const merged = await (await MERGERS[summary.command]())(shards as never, options);
  return 'campaigns' in merged && lacksFigures(merged) ? (await openResults(out)).summary : merged;
}
