// The sums file of a shard of `run`. Later releases must read it, so columns may be added, and none may change.
import { csvChunks, fieldText, textField } from '../../base/io/csv.js';
import { parseStuck } from '../../gates/faults/sites.js';
import type { Sums } from '../../gates/metrics/sums.js';
import type { NamedFault } from './faults.js';
import type { FinjenvStatistics } from './finjenv.js';

/** All that one row of a faults file is made from. */
export interface SumsRow {
  /** In the faults file, from 0. */
  readonly row: number;
  readonly fault: NamedFault;
  readonly sums: Sums;
  readonly statistics?: FinjenvStatistics;
}

const COLUMNS = [
  'row,site,stuck,class_size,block,source',
  'errors,wrong_operations,wrong_bits,distance,weighted_distance,relative_distance,squared_distance',
  'wed,worst_pair,worst_a,worst_b,worst_c',
  'raw_errors,raw_wrong_operations,raw_wed,corrected,reduced,worse,detected,false_alarms,undetected_wed',
  'finjenv_absolute,finjenv_squared,finjenv_relative',
  'undetected_distance',
];

/** A double is written with the digits that read back as that very double. */
export function sumsCsv(count: number, rowAt: (at: number) => SumsRow): Iterable<string> {
  return csvChunks(COLUMNS, count, (at) => {
    const { row, fault, sums, statistics } = rowAt(at);
    const { outcome } = sums;
    return [
      [
        row,
        textField(fault.site),
        fault.stuck,
        fault.classSize,
        textField(fault.block),
        textField(fault.source),
      ],
      [sums.errors, sums.wrongOperations, sums.wrongBits, sums.distance],
      [sums.weightedDistance, sums.relativeDistance, sums.squaredDistance],
      [sums.worst, sums.worstPair, fault.worst[0], fault.worst[1], fault.worst[2]],
      [outcome?.before.errors, outcome?.before.wrongOperations, outcome?.before.worst],
      [outcome?.corrected, outcome?.reduced, outcome?.worse, outcome?.detected, outcome?.falseAlarms],
      [outcome?.undetectedWorst, statistics?.[0], statistics?.[1], statistics?.[2]],
      outcome?.undetectedDistance,
    ].join();
  });
}

export function sumsFromRow(fields: Readonly<Record<string, string>>): SumsRow {
  const number = (column: string): number => {
    const value = fields[column] ? Number(fields[column]) : NaN;
    if (Number.isFinite(value)) return value;
    throw new Error(`${column} of ${fields.site} is no number`);
  };
  const outcome = (): Sums['outcome'] => ({
    before: {
      errors: number('raw_errors'),
      wrongOperations: number('raw_wrong_operations'),
      worst: BigInt(fields.raw_wed),
    },
    corrected: number('corrected'),
    reduced: number('reduced'),
    worse: number('worse'),
    detected: number('detected'),
    falseAlarms: number('false_alarms'),
    undetectedWorst: fields.undetected_wed ? BigInt(fields.undetected_wed) : null,
    undetectedDistance: fields.undetected_distance ? number('undetected_distance') : undefined,
  });
  return {
    row: number('row'),
    fault: {
      site: fieldText(fields.site),
      stuck: parseStuck(fields.stuck),
      classSize: number('class_size'),
      block: fieldText(fields.block),
      source: fieldText(fields.source),
      worst: [fields.worst_a, fields.worst_b, fields.worst_c].filter(Boolean).map(BigInt),
    },
    sums: {
      errors: number('errors'),
      wrongOperations: number('wrong_operations'),
      wrongBits: number('wrong_bits'),
      distance: BigInt(fields.distance),
      weightedDistance: number('weighted_distance'),
      relativeDistance: number('relative_distance'),
      squaredDistance: number('squared_distance'),
      worst: BigInt(fields.wed),
      worstPair: number('worst_pair'),
      outcome: fields.raw_errors ? outcome() : undefined,
    },
    statistics: fields.finjenv_absolute
      ? [number('finjenv_absolute'), number('finjenv_squared'), number('finjenv_relative')]
      : undefined,
  };
}
