import type { OutputChance, PairFigures } from '../figures.js';
import type { Markup } from '../../../base/page/markup.js';
import { COLOURS, draw } from '../../../base/page/plots/draw.js';

/** More would leave no room for their names. */
const MATRIX_OUTPUTS = 64;
const CURVE_POINTS = 400;

/** The paired outputs that are wrong most often, in the circuit's order. */
export function matrixOutputs(outputs: readonly OutputChance[], pairs: readonly PairFigures[]): string[] {
  const paired = new Set(pairs.flatMap(({ first, second }) => [first, second]));
  const wrong = outputs.filter(({ output, probability }) => probability > 0 && paired.has(output));
  const kept = new Set(wrong.toSorted((x, y) => y.probability - x.probability).slice(0, MATRIX_OUTPUTS));
  return wrong.filter((one) => kept.has(one)).map(({ output }) => output);
}

/** `valuesOf` gives a pair's value in the row of its first output, and in that of its second. */
export function drawMatrix(
  names: readonly string[],
  pairs: readonly PairFigures[],
  valuesOf: (pair: PairFigures) => readonly [number | null, number | null],
  { title, least }: { title: string; least: -1 | 0 },
): Promise<Markup> {
  const rankOf = new Map(names.map((name, rank) => [name, rank]));
  const cells = pairs.flatMap((pair) => {
    const [first, second] = [rankOf.get(pair.first), rankOf.get(pair.second)];
    if (first === undefined || second === undefined) return [];
    const [above, below] = valuesOf(pair);
    return [
      { row: pair.first, column: pair.second, value: above },
      { row: pair.second, column: pair.first, value: below },
    ];
  });
  const values = [...cells, ...names.map((name) => ({ row: name, column: name, value: 1 }))];
  const side = names.length * Math.min(28, Math.floor(768 / names.length));
  const labelExpr = "truncate(datum.label, 20, 'left')";
  const position = (field: string): object => ({
    field,
    type: 'nominal',
    scale: { domain: names },
    axis: {
      title: null,
      ticks: false,
      domain: false,
      labelFontSize: 10,
      labelPadding: 4,
      labelLimit: 0,
      labelExpr,
    },
  });
  const shades = ['#b35806', '#f7f7f7', '#0a3269'].slice(least + 1);
  const scale = { domain: [-1, 0, 1].slice(least + 1), range: shades, interpolate: 'lab' };
  return draw({
    width: side,
    height: side,
    data: { values: values.filter(({ value }) => value !== null) },
    mark: 'rect',
    encoding: {
      x: position('column'),
      y: position('row'),
      color: { field: 'value', type: 'quantitative', title, scale },
    },
  });
}

/** `chances` descend. */
export function drawRanking(chances: readonly number[]): Promise<Markup> {
  const steps = Math.min(chances.length, CURVE_POINTS);
  const values = Array.from({ length: steps + 1 }, (_, step) => {
    const sites = Math.round((step * chances.length) / steps);
    return { sites, chance: chances[Math.min(sites, chances.length - 1)] };
  });
  return draw({
    width: 860,
    height: 180,
    data: { values },
    mark: { type: 'area', interpolate: 'step-after', color: COLOURS[0] },
    encoding: {
      x: {
        field: 'sites',
        type: 'quantitative',
        title: 'sites, worst first',
        scale: { nice: false },
        axis: { tickMinStep: 1, tickCount: 10 },
      },
      y: {
        field: 'chance',
        type: 'quantitative',
        title: 'wrong word',
        scale: { domain: [0, 1] },
        axis: { format: '%' },
      },
    },
  });
}
