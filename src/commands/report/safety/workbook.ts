import type { Cell, Sheet } from 'write-excel-file/node';
import type { Summary } from '../../../campaign/results/summary.js';
import type { Assessment } from './assessment.js';
import { evidenceTable } from './evidence.js';
import type { SafetyOptions } from './options.js';
import { type Table, tablesOf, type Value } from './tables.js';

/** A spreadsheet keeps 15 digits of a number, and 32,767 characters of a text. */
const EXACT_BELOW = 10n ** 15n;
const LONGEST_TEXT = 32_767;
const WIDEST_COLUMN = 70;
const NUMBER_WIDTH = 10;

/** `decisions` follow the worksheet. */
export async function fmecaWorkbook(
  assessments: readonly Assessment[],
  decisions: readonly Table[],
  summary: Summary,
  options: SafetyOptions,
): Promise<Uint8Array> {
  const { default: writeXlsxFile } = await import('write-excel-file/node');
  const [worksheet, ...others] = tablesOf(assessments);
  const tables = [worksheet, ...decisions, ...others, evidenceTable(assessments, summary, options)];
  return writeXlsxFile(tables.map(sheetOf)).toBuffer();
}

function sheetOf({ name, columns, rows }: Table): Sheet<Buffer> {
  const header = columns.map((value): Cell => ({ value, fontWeight: 'bold', backgroundColor: '#E4E9F0' }));
  const lengthOf = (value: Value): number =>
    typeof value === 'number' ? NUMBER_WIDTH : String(value ?? '').length;
  const widthOf = (column: string, at: number): number =>
    rows.reduce((widest, row) => Math.max(widest, lengthOf(row[at])), column.length);
  return {
    sheet: name,
    data: [header, ...rows.map((row) => row.map(cellOf))],
    columns: columns.map((column, at) => ({ width: Math.min(widthOf(column, at), WIDEST_COLUMN) + 2 })),
    stickyRowsCount: 1,
    orientation: 'landscape',
  };
}

function cellOf(value: Value): Cell {
  if (value === null || value === undefined || value === '') return null;
  if (typeof value === 'string') {
    // XML cannot hold most control codes.
    const text = value.replace(/(?![\t\n])[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '?').slice(0, LONGEST_TEXT);
    return {
      // The library looks texts up in a plain object, where "constructor" would corrupt the file.
      value: text in Object.prototype ? `${text} ` : text,
      type: String,
      format: '@',
      wrap: text.length > WIDEST_COLUMN || text.includes('\n'),
    };
  }
  if (typeof value === 'bigint') {
    const fits = -EXACT_BELOW < value && value < EXACT_BELOW;
    return fits
      ? { value: Number(value), format: '0' }
      : { value: String(value), format: '@', align: 'right' };
  }
  if (Number.isInteger(value)) return value;
  // Enough decimals that a coverage just short of 1 does not show as 1.
  return { value, format: Math.abs(value) < 1e-3 ? '0.000E+00' : '0.000000' };
}
