import type { Markup } from '../../../base/page/markup.js';
import { COLOURS, draw } from '../../../base/page/plots/draw.js';
import { logAxis } from '../../../base/page/plots/log-axis.js';

export interface ScatterAxes {
  readonly x: string;
  readonly y: string;
  readonly isLogX: boolean;
  /** So that plots side by side can share it. */
  readonly yDomain: readonly [number, number];
}

const [WIDTH, HEIGHT] = [265, 150];
/** Points within so many pixels are drawn as one, which bounds the size of the page. */
const GRAIN = 4;

export function drawScatter(
  points: readonly (readonly [x: number, y: number])[],
  axes: ScatterAxes,
): Promise<Markup> {
  const xs = [...new Set(points.map(([x]) => x))].sort((a, b) => a - b);
  const [least, most] = [xs[0], xs[xs.length - 1]];
  const linear = {
    type: 'quantitative',
    title: axes.x,
    scale: { nice: false, padding: 6 },
    axis: { format: 'd', tickMinStep: 1, tickCount: 6 },
  };
  const { place, encoding } = axes.isLogX
    ? logAxis([least, xs.find((x) => x > 0) ?? 0, most], axes.x)
    : { place: Number, encoding: linear };

  const [bottom, top] = axes.yDomain;
  const cellOf = (value: number, span: number, pixels: number): number =>
    Math.round((value * pixels) / (span || 1) / GRAIN);
  const cells = new Map<string, { x: number; y: number; count: number }>();
  for (const [value, y] of points) {
    const x = place(value);
    const key = `${cellOf(x, place(most) - place(least), WIDTH)} ${cellOf(y, top - bottom, HEIGHT)}`;
    const cell = cells.get(key) ?? { x, y, count: 0 };
    cells.set(key, cell);
    cell.count++;
  }
  return draw({
    width: WIDTH,
    height: HEIGHT,
    data: { values: [...cells.values()] },
    mark: { type: 'circle', size: 18, color: COLOURS[0] },
    encoding: {
      x: { field: 'x', ...encoding },
      y: {
        field: 'y',
        type: 'quantitative',
        title: axes.y,
        scale: { domain: axes.yDomain, nice: false, padding: 5 },
        axis: { tickCount: 5 },
      },
      opacity: {
        field: 'count',
        type: 'quantitative',
        scale: { type: 'threshold', domain: [2, 10], range: [0.4, 0.65, 1] },
        legend: null,
      },
    },
  });
}
