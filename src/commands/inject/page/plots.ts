import type { SampleDesign } from '../design.js';
import { type Counts, drawnShare, type PlacedRate } from '../estimates.js';
import type { Iteration } from '../rounds.js';
import type { Markup } from '../../../base/page/markup.js';
import { COLOURS, draw } from '../../../base/page/plots/draw.js';

const WIDTH = 820;
const PERCENT = { format: '.3~p', tickCount: 6 };

/** A dot for each layer or bit, on a line that is its interval. */
export function drawRates(rates: readonly PlacedRate[], axis: 'layer' | 'bit'): Promise<Markup> {
  const top = Math.max(...rates.map(({ high }) => high)) || 1;
  const ticks = [0, 1e-4, 1e-3, 0.01, 0.05, 0.1, 0.25, 0.5, 1].filter(
    (tick) => tick === 0 || (tick <= top && tick > top / 1500),
  );
  const y = (field: string): object => ({
    field,
    type: 'quantitative',
    title: 'SDC-1 (square-root scale)',
    scale: { type: 'sqrt', domain: [0, top] },
    axis: { ...PERCENT, ...(top >= 0.05 && { values: ticks }) },
  });
  return draw({
    width: WIDTH,
    height: 240,
    data: { values: rates },
    encoding: { x: indexAxis(axis), color: { value: COLOURS[0] } },
    layer: [
      {
        mark: { type: 'rule', strokeWidth: 2, opacity: 0.55 },
        encoding: { y: y('low'), y2: { field: 'high' } },
      },
      { mark: { type: 'circle', size: 46, opacity: 1 }, encoding: { y: y('estimate') } },
    ],
  });
}

export const CELL_PALETTE = {
  domain: ['no failure seen', 'below 0.1%', 'from 0.1%', 'from 1%', 'from 10%'],
  range: ['#e6e9ed', '#bdd7ec', '#86b9dd', '#3a86bf', '#0a3269'],
};

export function drawCells(counts: readonly Counts[], design: SampleDesign): Promise<Markup> {
  const images = design.imagesPerFault === 'all' ? design.images : 1;
  const values = counts
    .filter(({ injections }) => injections > 0)
    .map(({ layer, bit, injections, failures }) => ({
      layer,
      bit,
      rate: (drawnShare(design) * failures) / (injections * images),
    }));
  const layers = [...new Set(counts.map(({ layer }) => layer))];
  const bits = [...new Set(counts.map(({ bit }) => bit))];
  const scale = { type: 'threshold', domain: [1e-30, 1e-3, 0.01, 0.1], range: CELL_PALETTE.range };
  return draw({
    width: WIDTH,
    height: 14 * layers.length,
    data: { values },
    mark: { type: 'rect', stroke: 'white' },
    encoding: {
      x: { ...indexAxis('bit'), scale: { domain: bits } },
      y: { ...indexAxis('layer'), scale: { domain: layers } },
      color: { field: 'rate', type: 'quantitative', scale, legend: null },
    },
  });
}

/** The margin that each group has reached after each of its rounds, and the goal as a dashed line. */
export function drawRounds(iterations: readonly Iteration[], goal: number): Promise<Markup> {
  // A group that has been seen in full has no margin left, and no place on a logarithmic axis.
  const values = iterations
    .filter(({ reached }) => reached > 0)
    .map(({ layer, bit, injections, reached }) => ({ group: `${layer} ${bit}`, injections, reached }));
  const y = {
    field: 'reached',
    type: 'quantitative',
    title: 'margin reached',
    scale: { type: 'log' },
    axis: PERCENT,
  };
  const x = { field: 'injections', type: 'quantitative', title: 'injections so far', axis: { tickCount: 8 } };
  return draw({
    width: WIDTH,
    height: 220,
    layer: [
      {
        data: { values },
        mark: { type: 'line', point: true, strokeWidth: 1.2 },
        encoding: { x, y, detail: { field: 'group' }, color: { value: COLOURS[0] } },
      },
      {
        data: { values: [{ reached: goal }] },
        mark: { type: 'rule', strokeDash: [5, 4], color: COLOURS[5] },
        encoding: { y },
      },
    ],
  });
}

function indexAxis(field: 'layer' | 'bit'): object {
  return { field, type: 'ordinal', title: field, axis: { labelAngle: 0, labelOverlap: true } };
}
