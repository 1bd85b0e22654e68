// The usual mistakes in naming a circuit's operands and result, each with the trial as it would be without it.
import type { Responses } from './probe.js';

export interface Misreading {
  /** Follows "It is exact". */
  readonly advice: string;
  undo(trial: Responses): Responses;
}

const reversed = (value: bigint, width: number): bigint =>
  BigInt(`0b${[...value.toString(2).padStart(width, '0')].reverse().join('')}`);

/** Those that operands and a result of these widths allow. */
export function misreadingsOf({ widths, resultBits }: Responses): Misreading[] {
  if (widths.length > 3) return [];
  const operands = [...widths.keys()];
  const swaps =
    widths.length === 2
      ? [[0, 1]]
      : [
          [0, 2],
          [1, 2],
        ];
  const reversals = [[...operands, RESULT], [RESULT], operands, ...operands.map((operand) => [operand])];
  const lacking = widths.length === 2 ? widths[0] + widths[1] - resultBits : 0;
  // A signed product needs one bit less, but for one pair.
  const shifts = [lacking, lacking - 1].filter((bits) => bits > 0);
  return [...swaps.map(swapped), ...reversals.map(backwards), ...shifts.map(shifted)];
}

const RESULT = 3;
const NAMES = ['a', 'b', 'c', 'the result'];

function swapped([x, y]: readonly number[]): Misreading {
  const swap = <Item>(items: readonly Item[]): Item[] => items.with(x, items[y]).with(y, items[x]);
  return {
    advice: `with ${NAMES[x]} and ${NAMES[y]} swapped. Name the operands under "lanes" in a design file`,
    undo: (trial) => ({ ...trial, widths: swap(trial.widths), rows: trial.rows.map(swap) }),
  };
}

function backwards(words: readonly number[]): Misreading {
  const names = words.map((word) => NAMES[word]).join(' and ');
  return {
    advice: `with the bits of ${names} in reverse order. List them, lowest first, under "lanes" in a design file`,
    undo: (trial) => ({
      ...trial,
      rows: trial.rows.map((row) =>
        row.map((value, at) => (words.includes(at) ? reversed(value, trial.widths[at]) : value)),
      ),
      results: trial.results.map((value) =>
        words.includes(RESULT) ? reversed(value, trial.resultBits) : value,
      ),
    }),
  };
}

function shifted(bits: number): Misreading {
  return {
    advice: `if its result lacks the ${bits} low bits: write "shift: ${bits}" in a design file`,
    undo: (trial) => ({ ...trial, shift: bits }),
  };
}
