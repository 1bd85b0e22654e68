import { type Mask, positionsIn } from '../prove/simulator.js';

/**
 * Picks few columns that between them meet every row that has any. Each step takes the column that gains most,
 * where a row counts for more the fewer columns it has: the easy rows are met along the way.
 */
export function greedyCover(rows: readonly Mask[], columns: number): number[] {
  const gains = new Float64Array(columns);
  const credit = (row: Mask, sign: number): void => {
    const positions = positionsIn(row);
    // Whole numbers, so that a gain returns to exactly 0.
    const worth = sign * Math.ceil((16 * columns) / positions.length);
    for (const column of positions) gains[column] += worth;
  };
  let open = rows.filter((row) => row.some(Boolean));
  for (const row of open) credit(row, 1);
  const chosen: number[] = [];
  while (open.length > 0) {
    const best = gains.reduce((most, gain, column) => (gain > gains[most] ? column : most), 0);
    chosen.push(best);
    for (const row of open) if (has(row, best)) credit(row, -1);
    open = open.filter((row) => !has(row, best));
  }
  return withoutSpare(chosen, rows);
}

/** Later choices can make an earlier one needless. */
function withoutSpare(chosen: readonly number[], rows: readonly Mask[]): number[] {
  const met = Int32Array.from(rows, (row) => chosen.reduce((sum, column) => sum + has(row, column), 0));
  return chosen.filter((column) => {
    const isNeeded = rows.some((row, at) => met[at] === 1 && has(row, column));
    if (!isNeeded) rows.forEach((row, at) => (met[at] -= has(row, column)));
    return isNeeded;
  });
}

const has = (row: Mask, column: number): number => (row[column >> 5] >>> column) & 1;
