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

const SCALES = {
  correlation: { domain: [-1, 0, 1], range: ['#b35806', '#f7f7f7', '#0a3269'] },
  probability: { domain: [0, 1], range: ['#f7f7f7', '#0a3269'] },
};

/** The probability is that of the row's error, given the column's. */
export function drawMatrix(
  names: readonly string[],
  pairs: readonly PairFigures[],
  title: keyof typeof SCALES,
): Promise<Markup> {
  const shown = new Set(names);
  const cells = pairs
    .filter(({ first, second }) => shown.has(first) && shown.has(second))
    .flatMap(({ first, second, correlation, firstGivenSecond, secondGivenFirst }) => [
      { row: first, column: second, value: title === 'correlation' ? correlation : firstGivenSecond },
      { row: second, column: first, value: title === 'correlation' ? correlation : secondGivenFirst },
    ]);
  const values = [...cells, ...names.map((name) => ({ row: name, column: name, value: 1 }))];
  const side = names.length * Math.min(28, Math.floor(768 / names.length));
  const labelExpr = "truncate(datum.label, 20, 'left')";
  const labels = { labelFontSize: 10, labelPadding: 4, labelLimit: 0, labelExpr };
  const axis = { title: null, ticks: false, domain: false, ...labels };
  const position = (field: string): object => ({ field, type: 'nominal', scale: { domain: names }, axis });
  const scale = { ...SCALES[title], interpolate: 'lab' };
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
