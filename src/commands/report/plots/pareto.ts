import type { Markup } from '../../../base/page/markup.js';
import { COLOURS, colourBy, draw } from '../../../base/page/plots/draw.js';
import { logAxis } from '../../../base/page/plots/log-axis.js';

export interface ParetoPoint {
  readonly name: string;
  /** In the ranking. It stands for the name where that has no room. */
  readonly place: number;
  readonly area: number;
  readonly severity: number;
  readonly isOnFront: boolean;
  readonly isApproximate: boolean;
}

export const PARETO_PALETTE = {
  domain: ['on the Pareto front', 'on it, at the price of an own error', 'beaten by another'],
  range: [COLOURS[0], COLOURS[1], '#9aa4af'],
};

const MOST_LABELS = 20;
const LONGEST_NAME = 22;

export function drawPareto(points: readonly ParetoPoint[], unit: string, title: string): Promise<Markup> {
  const severities = points.map(({ severity }) => severity);
  // Most circuits of a kind differ by a few percent, but one with redundancy by many powers of ten.
  const isWide = Math.max(...severities) > 100 * Math.min(...severities.filter(Boolean));
  const scale = { zero: false, padding: 16 };
  const { place, encoding } = isWide
    ? logAxis(severities, title)
    : {
        place: Number,
        encoding: { type: 'quantitative', title, scale, axis: { format: '.4~g', tickCount: 5 } },
      };
  const placed = points.map((point) => ({ ...point, y: place(point.severity) }));
  const [across, up] = (['area', 'y'] as const).map((key) => {
    const all = placed.map((point) => point[key]);
    return Math.max(...all) - Math.min(...all);
  });
  const values = placed.map((point) => {
    const isFree = (side: number): boolean =>
      placed.every((other) => {
        const distance = side * (other.area - point.area);
        return (
          other === point || distance < 0 || distance > across / 10 || Math.abs(other.y - point.y) > up / 10
        );
      });
    const side = [1, -1].find(isFree);
    const name = side && point.name.length <= LONGEST_NAME ? ` ${point.name}` : '';
    return {
      ...point,
      side: side ?? 1,
      series: PARETO_PALETTE.domain[point.isOnFront ? Number(point.isApproximate) : 2],
      label: point.isOnFront || points.length <= MOST_LABELS ? `#${point.place}${name}` : '',
    };
  });
  return draw({
    width: 840,
    height: 200,
    data: { values },
    encoding: {
      x: { field: 'area', type: 'quantitative', title: `area (${unit})`, scale, axis: { tickCount: 8 } },
      y: { field: 'y', ...encoding },
    },
    layer: [
      {
        transform: [{ filter: 'datum.isOnFront && !datum.isApproximate' }],
        mark: {
          type: 'line',
          interpolate: 'step-after',
          strokeDash: [4, 3],
          strokeWidth: 1,
          color: COLOURS[0],
        },
      },
      { mark: { type: 'circle', size: 80, opacity: 1 }, encoding: { color: colourBy(PARETO_PALETTE) } },
      {
        mark: {
          type: 'text',
          align: { expr: "datum.side > 0 ? 'left' : 'right'" },
          dx: { expr: '7 * datum.side' },
          dy: -7,
        },
        encoding: { text: { field: 'label' } },
      },
    ],
  });
}
