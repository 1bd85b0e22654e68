// Merges the shards of `inject`. Each has drawn the whole sample, and counted the failures in its own tasks.
import { accuracyOf } from '../../onnx/network/classes.js';
import { ratesOf } from './estimates.js';
import {
  designIn,
  FILES,
  filesOf,
  type InjectResult,
  type InjectShard,
  type InjectSummary,
  readCounts,
  resultIn,
} from './folder.js';
import { iterationOf } from './rounds.js';
import { summarize } from './summarize.js';
import { writeResults } from '../../base/store/common.js';
import { notSummaryOf } from '../../base/store/stored.js';
import { checkAlike, type ShardFolder, warningsOf, type MergeOptions } from '../../base/store/shard-set.js';
import { sumOf } from '../../base/lists.js';

export async function mergeInject(
  parts: readonly ShardFolder<InjectShard | InjectSummary>[],
  { out, signal }: MergeOptions,
): Promise<InjectSummary> {
  const { counts, ...found } = parts[0].summary.shard
    ? added(parts as ShardFolder<InjectShard>[])
    : resultIn(parts[0] as ShardFolder<InjectSummary>);
  const tasks = { total: sumOf(parts, ({ summary }) => summary.tasks?.total ?? 0), computed: 0 };
  const warnings = [...new Set([...found.summary.warnings, ...warningsOf(parts)])];
  const summary = { ...found.summary, tasks, warnings };
  await writeResults(out, summary, filesOf({ summary, counts }), signal);
  return summary;
}

function added(parts: readonly ShardFolder<InjectShard>[]): InjectResult {
  const countsOf = new Map(
    parts.map((part) => {
      const { folder, summary } = part;
      const { options, inputs, warnings, shard } = summary;
      if (!options || ![inputs, warnings, shard.sizings].every(Array.isArray))
        throw notSummaryOf(folder, ['inject']);
      return [summary, readCounts(part, FILES.shard)];
    }),
  );
  checkAlike(parts, (summary) => [
    ['options', summary.options],
    ['seed', summary.seed],
    ['images', summary.images],
    ...summary.inputs.map(({ file, sha256 }) => [`the SHA-256 of ${file}`, sha256] as const),
    ['the files', summary.inputs.map(({ sha256 }) => sha256)],
    ['the sample', countsOf.get(summary)?.map(({ injections }) => injections)],
  ]);

  const [summaries, all] = [[...countsOf.keys()], [...countsOf.values()]];
  const [{ shard, ...first }] = summaries;
  const counts = all[0].map((plane, at) => ({ ...plane, failures: sumOf(all, (own) => own[at].failures) }));
  const labelled = summaries.flatMap(({ accuracy }) => accuracy ?? []);
  const basis = {
    ...first,
    inferences: sumOf(summaries, ({ inferences }) => inferences),
    faultFreeInferences: sumOf(summaries, ({ faultFreeInferences }) => faultFreeInferences),
    accuracy: accuracyOf(
      sumOf(labelled, ({ correct }) => correct),
      sumOf(labelled, ({ images }) => images),
    ),
    warnings: warningsOf(parts),
  };
  const iterations = ratesOf(counts, designIn(first), first.options.by).map((rate, group) =>
    iterationOf(1, rate, shard.sizings[group]),
  );
  return { summary: summarize(basis, counts, iterations), counts };
}
