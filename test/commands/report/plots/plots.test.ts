import { expect, test } from 'vitest';
import { survival } from '../../../../src/commands/report/plots/curves.js';
import { paletteOf } from '../../../../src/base/page/plots/draw.js';
import { heatCells } from '../../../../src/commands/report/plots/heat-map.js';
import { drawRows } from '../../../../src/base/page/plots/rows.js';
import type { Distribution } from '../../../../src/gates/metrics/distribution.js';
import { workloadOf } from '../../../../src/gates/workload/tally.js';
import { boxes } from '../../../../src/commands/report/plots/boxes.js';
import { integerOperands } from '../../../../src/gates/numbers/operands.js';

test.each([
  { min: 0, q1: 0, median: 1, q3: 10, max: 1e19, mean: 1e17 },
  { min: 0, q1: 0, median: 0, q3: 0, max: 0, mean: 0 },
])('a box that touches 0 is drawn, with a tick for 0', async (item) => {
  const plot = boxes<Distribution>('MED', (spread) => spread);
  const { html } = await drawRows([{ row: 'x', series: 'y', item }], paletteOf(['y']), [plot]);
  expect(html).toContain('>0</text>');
  expect(html).toContain('fill="#0072b2"');
  expect(html).not.toMatch(/NaN|undefined/);
});

test('the survival function counts the rates above each threshold', () => {
  const curve = new Map(survival([0, 0.005, 0.05, 0.5]));
  expect([0.001, 0.01, 0.1, 1].map((threshold) => curve.get(threshold))).toEqual([0.75, 0.5, 0.25, 0]);
});

test('the heat map bins the values in use, by their counts', () => {
  const pair = (a: bigint, b: bigint, count: number) => ({ operands: [a, b], count });
  const pairs = [pair(-32n, 0n, 1), pair(-31n, 0n, 2), pair(31n, 5n, 1)];
  expect(heatCells(workloadOf(integerOperands([32, 32], true), pairs))).toEqual([
    { a: -32, aEnd: -30, b: 0, bEnd: 1, share: 0.75 },
    { a: 30, aEnd: 32, b: 5, bEnd: 6, share: 0.25 },
  ]);
});
