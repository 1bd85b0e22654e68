import { InputError } from '../../../base/errors.js';
import { sizeText } from '../../../base/number-text.js';
import { MAX_LINE_LENGTH } from '../limits.js';
import { type Dtype, dtypeOf } from '../../../base/io/npy/dtype.js';
import { type Header, parseArrayHeader } from '../../../base/io/npy/header.js';

export interface ArrayColumn {
  readonly name?: string;
  readonly dtype: Dtype;
  /** In a row. */
  readonly offset: number;
}

/** A `.npy` array, seen as a table. */
export interface ArrayTable {
  readonly dataStart: number;
  readonly rows: number;
  readonly rowBytes: number;
  readonly columns: readonly ArrayColumn[];
  /** Fortran order: one whole column follows another. */
  readonly isByColumn: boolean;
}

const STACK_THEM = 'Save numpy.column_stack([a, b]), with the counts as a third column if there are any.';

export function tableOf(head: Buffer): ArrayTable {
  const { descr, shape, fortran_order, dataStart } = parseArrayHeader(head);
  const fields = typeof descr === 'string' ? plainColumns(dtypeOf(descr), shape) : namedColumns(descr, shape);
  let rowBytes = 0;
  const columns: ArrayColumn[] = [];
  for (const field of fields) {
    columns.push({ ...field, offset: rowBytes });
    rowBytes += field.dtype.bytes;
  }
  if (rowBytes > MAX_LINE_LENGTH) {
    throw new InputError(
      `A row is longer than ${sizeText(MAX_LINE_LENGTH)}. Save only the operands and counts.`,
    );
  }
  return {
    dataStart,
    rows: shape[0],
    rowBytes,
    columns,
    isByColumn: fortran_order && typeof descr === 'string',
  };
}

function plainColumns(dtype: Dtype, shape: readonly number[]): Omit<ArrayColumn, 'offset'>[] {
  const isNarrow = (length: number): boolean => length === 2 || length === 3;
  if (shape.length === 2 && isNarrow(shape[1])) return Array.from({ length: shape[1] }, () => ({ dtype }));
  const wayOut =
    shape.length === 2 && isNarrow(shape[0]) ? 'If each operand is a row, save array.T.' : STACK_THEM;
  throw new InputError(`The array has the shape (${shape.join(', ')}), not (N, 2) or (N, 3). ${wayOut}`);
}

function namedColumns(
  fields: Exclude<Header['descr'], string>,
  shape: readonly number[],
): Omit<ArrayColumn, 'offset'>[] {
  if (shape.length === 0 || shape.slice(1).some((length) => length !== 1)) {
    throw new InputError(
      `The structured array has the shape (${shape.join(', ')}), not (N). Save array.ravel().`,
    );
  }
  return fields.map(([label, type, inner]) => {
    if (typeof type !== 'string' || inner)
      throw new InputError(`A field holds several values. ${STACK_THEM}`);
    return { name: typeof label === 'string' ? label : label[1], dtype: dtypeOf(type) };
  });
}
