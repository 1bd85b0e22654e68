import type { Sums } from '../../gates/metrics/sums.js';
import type { Columns } from '../../base/columns.js';
import type { FaultRows } from './faults.js';
import { csvTable } from '../../base/io/csv.js';

/** Means over a trace's rows, repeats included, with the symmetric relative error. */
export type FinjenvStatistics = readonly [absolute: number, squared: number, relative: number];

const COLUMNS = [
  'fault_site',
  'stuck_at',
  'mean_absolute_error',
  'mean_squared_error',
  'mean_relative_error',
];

/** From sums in the mode `finjenv`. */
export function finjenvStatistics(sums: Columns<Sums>, operations: number): FinjenvStatistics[] {
  return Array.from(sums.weightedDistance, (weighted, fault) => [
    weighted / operations,
    sums.squaredDistance[fault] / operations,
    sums.relativeDistance[fault] / operations,
  ]);
}

export function statisticsCsv(rows: FaultRows, statistics: readonly FinjenvStatistics[]): Iterable<string> {
  return csvTable(COLUMNS, statistics, (figures, row) => {
    const { site, stuck } = rows.at(row);
    return [site, `sa${stuck}`, ...figures];
  });
}
