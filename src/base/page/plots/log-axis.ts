import { superscript } from '../words.js';

interface LogAxis {
  /** Where a value lies on it. */
  place(value: number): number;
  /** For an x or y channel whose field holds such places. */
  readonly encoding: object;
}

/**
 * A logarithmic axis that can show 0, at a tick of its own below the smallest value. Zeros are
 * common, since many faults never show, and Vega's log scale drops the marks that touch one.
 */
export function logAxis(values: readonly number[], title: string, mostTicks = 6): LogAxis {
  const exponents = values.filter((value) => value > 0).map(Math.log10);
  if (exponents.length === 0) exponents.push(0);
  const low = Math.floor(Math.min(...exponents));
  const high = Math.max(low + 1, Math.ceil(Math.max(...exponents)));
  const hasZero = values.includes(0);
  const step = Math.ceil((high - low) / (mostTicks - (hasZero ? 2 : 1)));
  const first = Math.floor(low / step) * step;
  const zero = first - step;

  const ticks: number[] = [];
  for (let tick = hasZero ? zero : first; tick <= high; tick += step) ticks.push(tick);
  const labels = ticks.map((tick) => (tick === zero ? '0' : powerOfTen(tick)));
  return {
    place: (value) => (value > 0 ? Math.log10(value) : zero),
    encoding: {
      type: 'quantitative',
      title,
      scale: { domain: [ticks[0], high], nice: false, zero: false },
      axis: {
        values: ticks,
        labelFlush: false,
        labelExpr: `${JSON.stringify(labels)}[(datum.value - (${ticks[0]})) / ${step}]`,
      },
    },
  };
}

function powerOfTen(exponent: number): string {
  return Math.abs(exponent) <= 2 ? String(Number(`1e${exponent}`)) : `10${superscript(exponent)}`;
}
