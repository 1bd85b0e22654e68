import { FLIP_FLOP_TYPES, METHODS, typeTitle } from '../choices.js';
import type { ModelResilience } from '../folder.js';
import type { Content } from '../../../base/page/markup.js';
import { colourBy, draw, figure, paletteOf } from '../../../base/page/plots/draw.js';
import { bars, drawRows } from '../../../base/page/plots/rows.js';

/** How far the convergence plot reaches on each side of the result. */
const REACH = 0.08;

export async function convergencePlot({ samplers, resiliencyAccuracy }: ModelResilience): Promise<Content> {
  const drawn = samplers.filter(({ convergence }) => convergence.length > 0);
  if (drawn.length === 0) return false;
  const palette = paletteOf(METHODS.filter((name) => drawn.some(({ sampler }) => sampler === name)));
  const values = drawn.flatMap(({ sampler, convergence }) =>
    convergence.map((point) => ({ series: sampler, ...point })),
  );
  const x = { field: 'samples', type: 'quantitative', title: 'samples', scale: { type: 'log', nice: false } };
  const y = {
    type: 'quantitative',
    title: 'resiliency accuracy',
    scale: { domain: [resiliencyAccuracy - REACH, resiliencyAccuracy + REACH], nice: false, zero: false },
    axis: { format: '.0%', tickCount: 8 },
  };
  const color = colourBy(palette);
  const plot = await draw({
    width: 820,
    height: 280,
    layer: [
      {
        data: { values: values.filter(({ series }) => series === samplers[0].sampler) },
        mark: { type: 'area', opacity: 0.15, clip: true },
        encoding: { x, y: { ...y, field: 'low' }, y2: { field: 'high' }, color },
      },
      {
        data: { values: [{ value: resiliencyAccuracy }] },
        mark: { type: 'rule', strokeDash: [4, 4] },
        encoding: { y: { ...y, field: 'value' } },
      },
      {
        data: { values },
        mark: { type: 'line', strokeWidth: 1.6, clip: true, point: values.length === drawn.length },
        encoding: { x, y: { ...y, field: 'value' }, color },
      },
    ],
  });
  return figure(
    'Convergence.',
    'The estimate of each sampler as its samples grow. The dashed line is the result, and the band, if it was sampled, its interval. A line may leave the plot.',
    plot,
    palette,
  );
}

export async function lossPlot({ layers }: ModelResilience): Promise<Content> {
  // Crashes would dwarf the rest, and merely follow the MACs.
  const types = FLIP_FLOP_TYPES.filter((type) => type !== 'globalControl');
  const palette = paletteOf(types.map(typeTitle));
  const items = layers.flatMap(({ layer, types: shares }) =>
    shares
      .filter(({ type }) => type !== 'globalControl')
      .map((item) => ({ row: layer, series: typeTitle(item.type), item })),
  );
  const plot = await drawRows(items, palette, [
    bars('share of upsets', ({ probability }) => probability, '.1~%'),
    bars('loss in points', ({ loss }) => Math.max(0, 100 * loss.value), '.3~f'),
  ]);
  return figure(
    'Loss by layer and flip-flop type.',
    'Without global control, whose loss follows the MACs. An estimate below 0 has no bar; losses.csv has every interval.',
    plot,
    palette,
  );
}

export async function gainPlot({ hardenings }: ModelResilience): Promise<Content> {
  const items = hardenings.map((item) => ({ row: typeTitle(item.hardened), series: 'gain', item }));
  const plot = await drawRows(items, paletteOf(['gain']), [
    bars('gain in points', ({ gain }) => Math.max(0, 100 * gain.value), '.3~f'),
  ]);
  return figure('Gain from hardening.', 'One type of flip-flop at a time, and then all.', plot);
}
