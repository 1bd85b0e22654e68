import type { Constants } from '../model/constants.js';
import type { LayerTensor } from './operands.js';

interface BiasedNode {
  readonly bias: LayerTensor;
  readonly rows: number;
  /** Whether the result's last axis is the column. A Gemm spreads its bias over the result from that axis. */
  readonly isRowFirst: boolean;
  /** Gemm's factor of the bias. */
  readonly beta: number;
}

/** A float layer's bias for each row. Undefined if it differs between images or columns. */
export async function floatBiasOf(
  { bias, rows, isRowFirst, beta }: BiasedNode,
  constants: Constants,
): Promise<Float64Array | undefined> {
  if (!constants.has(bias.tensor)) return undefined;
  const { dims, data } = await constants.get(bias.tensor);
  if (data.length === 1) return new Float64Array(rows).fill(beta * data[0]);
  const isByRow = data.length === rows && dims.at(isRowFirst ? -2 : -1) === rows;
  return isByRow ? Float64Array.from(data, (value) => beta * value) : undefined;
}
