// Reads the folders that `merge` is given, and makes sure that they are one whole set.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, listSome, printable } from '../errors.js';
import { type Shard, shardName } from './shard.js';
import { StoredFolder } from './stored.js';
import { type SummaryHead, SUMMARY_FILE } from './summary.js';
import type { Hooks } from '../hooks.js';
import { groupBy } from '../lists.js';

export interface MergeOptions extends Pick<Hooks, 'signal' | 'onProgress'> {
  /** The folder for the whole results. */
  readonly out: string;
  /** Lets them replace other results that are there. */
  readonly replace?: boolean;
}

/** The --out of one shard, as `merge` reads it. */
export type ShardFolder<Summary extends SummaryHead = SummaryHead> = StoredFolder<Summary>;

const MOST_NAMED = 20;

/** In the order of their numbers. A folder without a shard is a whole set by itself. */
export function openShards(folders: readonly string[], commands: readonly string[]): ShardFolder[] {
  if (folders.length === 0) throw new InputError('Give the folders of all shards, as in shards/*.');
  const unfinished = folders.filter((folder) => !existsSync(join(folder, SUMMARY_FILE)));
  const shards = folders
    .filter((folder) => !unfinished.includes(folder))
    .map((folder) => new StoredFolder(folder, commands));
  const problems = [
    unfinished.length > 0 &&
      `There is no ${SUMMARY_FILE} in ${listSome(unfinished, MOST_NAMED)}: not a result folder, or one whose shard has not finished.`,
    ...(shards.length > 0 ? problemsOf(shards) : []),
  ].filter(Boolean);
  if (problems.length > 0) throw new InputError(problems.join('\n'));
  return shards.toSorted((x, y) => shardIn(x).index - shardIn(y).index);
}

const shardIn = ({ summary }: ShardFolder): Shard => summary.shard ?? { index: 1, count: 1 };

function problemsOf(shards: readonly ShardFolder[]): (string | false)[] {
  const whole = shards.find(({ summary }) => !summary.shard);
  if (whole && shards.length > 1)
    return [
      `${printable(whole.folder)} is no shard, but a whole result. Merge only the shards of one command.`,
    ];
  checkAlike(shards, ({ command, shard, versions }) => [
    ['command', command],
    ['the number of shards', shard?.count],
    // Results do not depend on Node's version, and the machines of a cluster may differ in it.
    ['versions', { ...versions, node: undefined }],
  ]);

  const { count } = shardIn(shards[0]);
  const byIndex = groupBy(shards, (shard) => shardIn(shard).index);
  const missing: number[] = [];
  for (let index = 1; index <= count && missing.length < MOST_NAMED; index++)
    if (!byIndex.has(index)) missing.push(index);
  const more = count - byIndex.size - missing.length;
  return [
    ...[...byIndex.values()].map(
      (same) =>
        same.length > 1 &&
        `Shard ${shardName(shardIn(same[0]))} is repeated, in ${listSome(same.map(({ folder }) => folder))}. Give it once.`,
    ),
    missing.length > 0 &&
      `Of ${count} shards, these are missing: ${missing.join(',')}${more > 0 ? ` and ${more} more` : ''}. Run them, or add their folders.`,
  ];
}

/** Every fact that two shards both state must be the same in both. */
export function checkAlike<Summary extends SummaryHead>(
  shards: readonly ShardFolder<Summary>[],
  factsOf: (summary: Summary) => (readonly [name: string, value: unknown])[],
): void {
  const known = new Map<string, { value: unknown; folder: string }>();
  for (const shard of shards) {
    for (const [name, value] of factsOf(shard.summary)) {
      const first = known.get(name) ?? { value, folder: shard.folder };
      known.set(name, first);
      const difference = differenceOf(name, first.value, value);
      if (!difference) continue;
      const [place, ours, theirs] = difference.map(printable);
      throw new InputError(
        `The shards do not match in ${place}: ${ours} in ${printable(first.folder)}, but ${theirs} in ${printable(shard.folder)}. Run them all with the same command, files and version.`,
      );
    }
  }
}

function differenceOf(place: string, x: unknown, y: unknown): string[] | undefined {
  const [ours, theirs] = [x, y].map((value) => (value === undefined ? 'none' : JSON.stringify(value)));
  if (ours === theirs) return undefined;
  if (!isRecord(x) || !isRecord(y)) return [place, ours.slice(0, 200), theirs.slice(0, 200)];
  return Object.keys({ ...x, ...y })
    .map((key) => differenceOf(`${place}.${key}`, x[key], y[key]))
    .find(Boolean);
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export const warningsOf = (
  shards: readonly ShardFolder<SummaryHead & { warnings: readonly string[] }>[],
): string[] => [...new Set(shards.flatMap(({ summary, warnings }) => [...summary.warnings, ...warnings]))];
