// Small plots of one circuit, with a line for each workload.
import type { Markup } from '../../../base/page/markup.js';
import { colourBy, draw, type Palette } from '../../../base/page/plots/draw.js';
import { logAxis } from '../../../base/page/plots/log-axis.js';

export interface Curve {
  readonly series: string;
  readonly points: readonly (readonly [x: number, share: number])[];
}

const SIZE = { width: 410, height: 130 };
const STEPS_PER_DECADE = 12;
/** Below this the curves have long been flat, and the axis would waste its room. */
const LEAST_EXPONENT = -8;

/** For rates from 0 to 1, the share that exceeds each of a row of thresholds. */
export function survival(rates: readonly number[]): Curve['points'] {
  const sorted = new Float64Array(rates).sort();
  const least = sorted.find((rate) => rate > 0) ?? 1;
  const exponent = Math.max(LEAST_EXPONENT, Math.ceil(Math.log10(least)) - 1);
  let below = 0;
  return Array.from({ length: 1 - exponent * STEPS_PER_DECADE }, (_, step) => {
    const threshold = 10 ** (exponent + step / STEPS_PER_DECADE);
    while (sorted[below] <= threshold) below++;
    return [threshold, (sorted.length - below) / sorted.length];
  });
}

export function drawSurvival(curves: readonly Curve[], palette: Palette, least: number): Promise<Markup> {
  const { place, encoding } = logAxis([least, 1], 'BER', 9);
  const placed = curves.map(({ series, points }) => ({
    series,
    // A curve is flat below its least rate.
    points: [[least, points[0][1]], ...points].map(([x, share]) => [place(x), share] as const),
  }));
  return drawCurves(placed, palette, encoding, { title: 'faults above it', scale: { domain: [0, 1] } });
}

export function drawLevels(curves: readonly Curve[], palette: Palette): Promise<Markup> {
  const x = { title: 'severity level n', scale: { nice: false }, axis: { tickMinStep: 1, format: 'd' } };
  return drawCurves(curves, palette, x, { title: 'faults' });
}

function drawCurves(curves: readonly Curve[], palette: Palette, x: object, y: object): Promise<Markup> {
  const values = curves.flatMap(({ series, points }) => points.map(([x, y]) => ({ series, x, y })));
  return draw({
    ...SIZE,
    data: { values },
    mark: { type: 'line', strokeWidth: 1.6, strokeJoin: 'round', point: values.length === curves.length },
    encoding: {
      x: { field: 'x', type: 'quantitative', ...x },
      y: { field: 'y', type: 'quantitative', axis: { format: '.1~%', tickCount: 4 }, ...y },
      color: colourBy(palette),
    },
  });
}
