import type { Distribution } from '../../../gates/metrics/distribution.js';
import { type RowPlot, BAR } from '../../../base/page/plots/rows.js';
import { logAxis } from '../../../base/page/plots/log-axis.js';

const KEYS = ['min', 'q1', 'median', 'q3', 'max', 'mean'] as const;

/** A box for each item, on a logarithmic axis. */
export function boxes<Item>(title: string, of: (item: Item) => Distribution): RowPlot<Item> {
  return (items) => {
    const { place, encoding } = logAxis(
      items.flatMap(({ item }) => KEYS.map((key) => of(item)[key])),
      title,
    );
    const values = items.map(({ row, series, item }) => ({
      row,
      series,
      ...Object.fromEntries(KEYS.map((key) => [key, place(of(item)[key])])),
    }));
    const x = (field: string): object => ({ ...encoding, field });
    const black = { value: '#111' };
    const layer = [
      { mark: 'rule', encoding: { x: x('min'), x2: { field: 'max' } } },
      { mark: { type: 'bar', size: BAR }, encoding: { x: x('q1'), x2: { field: 'q3' } } },
      {
        mark: { type: 'tick', size: BAR, thickness: 2, opacity: 1 },
        encoding: { x: x('median'), color: black },
      },
      {
        mark: { type: 'point', shape: 'diamond', size: 28, strokeWidth: 1, opacity: 1 },
        encoding: { x: x('mean'), color: black },
      },
    ];
    return { data: { values }, layer };
  };
}
