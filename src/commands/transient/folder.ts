// The result folder of `transient`: what is written, and how the report reads it back.
import { csvTable, fieldText, type Field, numberIn } from '../../base/io/csv.js';
import type { TaskCounts } from '../../base/executor/executor.js';
import type { HashedFile } from '../../base/io/files.js';
import type { Files } from '../../base/store/common.js';
import { notSummaryOf, type StoredFolder } from '../../base/store/stored.js';
import type { Label } from './choose.js';
import type { BlockChances, Chance, Figures, OutputChance, PairFigures, WordFigures } from './figures.js';
import type { Method } from './choices.js';
import type { SummaryHead } from '../../base/store/summary.js';

export const FILES = {
  transients: 'transients.csv',
  sites: 'sites.csv',
  blocks: 'blocks.csv',
  outputs: 'outputs.csv',
  pairs: 'pairs.csv',
  inputs: 'inputs.csv',
};

export interface TransientSummary extends SummaryHead<'transient'>, WordFigures {
  /** As typed. */
  readonly circuit: string;
  /** As typed; null where `cep` took none. */
  readonly workload: string | null;
  /** Whether probabilities or correlations of inputs were given. */
  readonly givenInputs: boolean;
  /** Null for `cep`. */
  readonly vectors: {
    readonly count: number;
    /** The share of the trace's operations that `--pairs` kept. */
    readonly coverage: number;
    /** Only then do the figures have intervals. */
    readonly isSample: boolean;
  } | null;
  readonly flipFlops: number;
  readonly sites: number;
  readonly outputs: number;
  /** How many outputs any site reaches, and how many of those have joint probabilities. */
  readonly reached: number;
  readonly paired: number;
  readonly blocks: readonly BlockChances[];
  /** `depth` only for `cep`; further ones if they were given. */
  readonly options: { readonly method: Method; readonly depth?: number; readonly confidence: number };
  readonly seed: number;
  readonly inputs: readonly HashedFile[];
  readonly tasks: TaskCounts;
  readonly warnings: readonly string[];
}

export function filesOf({ sites, blocks, outputs, pairs }: Figures, hasIntervals: boolean): Files {
  // The ends of an interval come last, so that the other columns keep their places.
  const table = <Row>(
    header: string,
    rows: readonly Row[],
    fieldsOf: (row: Row) => Field[],
    chanceOf: (row: Row) => Chance,
  ): Iterable<string> =>
    csvTable([header, ...(hasIntervals ? ['low', 'high'] : [])], rows, (row) =>
      hasIntervals ? [...fieldsOf(row), chanceOf(row).low, chanceOf(row).high] : fieldsOf(row),
    );
  return {
    [FILES.transients]: table(
      'site,output,probability',
      sites.flatMap(({ site, outputs }) => outputs.map((chance) => ({ site, chance }))),
      ({ site, chance }) => [site, chance.output, chance.probability],
      ({ chance }) => chance,
    ),
    [FILES.sites]: table(
      'site,block,source,cone,wrong_bits,wrong_word',
      sites,
      (row) => [
        row.site,
        row.block,
        row.source,
        row.outputs.length,
        row.wrongBits,
        row.wrongWord.probability,
      ],
      ({ wrongWord }) => wrongWord,
    ),
    [FILES.blocks]: table(
      'block,sites,total,share,wrong_bits,wrong_word',
      blocks,
      (row) => [row.block, row.sites, row.total, row.share, row.wrongBits, row.wrongWord.probability],
      ({ wrongWord }) => wrongWord,
    ),
    [FILES.outputs]: table(
      'output,probability',
      outputs,
      (row) => [row.output, row.probability],
      (row) => row,
    ),
    [FILES.pairs]: table(
      'first,second,first_given_second,second_given_first,correlation,joint',
      pairs,
      (row) => [
        row.first,
        row.second,
        row.firstGivenSecond,
        row.secondGivenFirst,
        row.correlation,
        row.joint.probability,
      ],
      ({ joint }) => joint,
    ),
  };
}

export interface SiteRow extends Label, WordFigures {
  /** The number of outputs that it reaches. */
  readonly cone: number;
}

export interface TransientFolder {
  readonly summary: TransientSummary;
  readonly sites: readonly SiteRow[];
  readonly outputs: readonly OutputChance[];
  readonly pairs: readonly PairFigures[];
}

export function resultIn(stored: StoredFolder<TransientSummary>): TransientFolder {
  const { folder, summary } = stored;
  if (
    ![summary.blocks, summary.warnings, summary.inputs].every(Array.isArray) ||
    !summary.wrongWord ||
    !summary.options
  )
    throw notSummaryOf(folder, ['transient']);
  const optional = (row: Record<string, string>, column: string): number | null =>
    row[column] === '' ? null : numberIn(row, column);
  const chance = (row: Record<string, string>, column: string): Chance => ({
    probability: numberIn(row, column),
    ...(summary.vectors?.isSample && { low: numberIn(row, 'low'), high: numberIn(row, 'high') }),
  });
  return {
    summary,
    sites: stored.rows(FILES.sites, summary.sites, (row) => ({
      site: fieldText(row.site),
      block: fieldText(row.block),
      source: fieldText(row.source),
      cone: numberIn(row, 'cone'),
      wrongBits: numberIn(row, 'wrong_bits'),
      wrongWord: chance(row, 'wrong_word'),
    })),
    outputs: stored.rows(FILES.outputs, summary.outputs, (row) => ({
      output: fieldText(row.output),
      ...chance(row, 'probability'),
    })),
    pairs: stored.rows(FILES.pairs, (summary.paired * (summary.paired - 1)) / 2, (row) => ({
      first: fieldText(row.first),
      second: fieldText(row.second),
      joint: chance(row, 'joint'),
      firstGivenSecond: optional(row, 'first_given_second'),
      secondGivenFirst: optional(row, 'second_given_first'),
      correlation: optional(row, 'correlation'),
    })),
  };
}
