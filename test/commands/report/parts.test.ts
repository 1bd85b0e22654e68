import { describe, expect, test } from 'vitest';
import { confidenceText } from '../../../src/base/number-text.js';
import { markup } from '../../../src/base/page/markup.js';
import { survival } from '../../../src/base/page/plots/curves.js';
import { paletteOf } from '../../../src/base/page/plots/draw.js';
import { heatCells } from '../../../src/base/page/plots/heat-map.js';
import { logAxis } from '../../../src/base/page/plots/log-axis.js';
import { boxes, drawRows } from '../../../src/base/page/plots/rows.js';
import { worstOf } from '../../../src/commands/report/study.js';
import { amount, rate, share, shareAtLeast } from '../../../src/base/page/words.js';
import type { Distribution } from '../../../src/gates/metrics/distribution.js';
import type { FaultResult } from '../../../src/campaign/results/faults.js';
import { workloadOf } from '../../../src/gates/workload/tally.js';

test('values stay text in markup, at any depth', () => {
  const inner = markup`<i title="${'"x'}">${['<b>', 0, false, null]}</i>`;
  expect(markup`<p>${inner}${'&'}</p>`.html).toBe('<p><i title="&#34;x">&#60;b&#62;0</i>&#38;</p>');
});

describe('numbers', () => {
  test.each([
    [0, '0'],
    [0.5, '0.500'],
    [12345.6, '12,346'],
    [0.00012345, '1.23×10⁻⁴'],
    [2n ** 64n, '1.84×10¹⁹'],
    [Infinity, '∞'],
  ])('%s is written %s', (value, text) => expect(amount(value)).toBe(text));

  test('a share is never rounded to all or nothing', () => {
    expect([0, 1e-9, 0.25, 0.99999, 1].map(share)).toEqual(['0%', '<0.1%', '25%', '>99.9%', '100%']);
  });

  test('a confidence reads as it was given, and a rate below 1 never as 100%', () => {
    expect([0.99, 0.9545, 0.9995, 0.9999999].map(confidenceText)).toEqual([
      '99%',
      '95.45%',
      '99.95%',
      '99.99999%',
    ]);
    expect([0.0012345, 0.9996, 1].map(rate)).toEqual(['0.123%', '99.96%', '100%']);
  });

  test('a safety metric is never rounded up to its target', () => {
    const metrics = [0.989999, 0.99, 0.29, 1 - 1e-15, 1];
    expect(metrics.map(shareAtLeast)).toEqual(['98.99%', '99.00%', '29.00%', '99.99%', '100.00%']);
  });
});

describe('plots', () => {
  test('a log axis puts 0 below every other value', () => {
    const { place } = logAxis([0, 0.1, 100], 'MED');
    expect([0, 0.1, 1, 100].map(place)).toEqual([-2, -1, 0, 2]);
  });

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
    expect(heatCells(workloadOf({ widths: [32, 32], signed: true }, pairs))).toEqual([
      { a: -32, aEnd: -30, b: 0, bEnd: 1, share: 0.75 },
      { a: 30, aEnd: 32, b: 5, bEnd: 6, share: 0.25 },
    ]);
  });
});

test('the worst faults are those of the largest errors and of the largest mean errors', () => {
  const fault = (site: string, wed: bigint, wmed: number) => ({ site, wed, wmed }) as FaultResult;
  // A double cannot tell these apart.
  const rare = Array.from({ length: 20 }, (_, at) =>
    fault(`rare${at}`, 2n ** 60n + BigInt(at), 1 + at / 100),
  );
  const sites = worstOf([fault('silent', 0n, 0), fault('steady', 9n, 9), ...rare]).map(({ site }) => site);
  expect(sites).toEqual([...Array.from({ length: 15 }, (_, at) => `rare${19 - at}`), 'steady']);
});
