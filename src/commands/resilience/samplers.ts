// Which upsets to try: drawn by one of the samplers, or all of them.
import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { uniformInt } from 'pure-rand/distribution/uniformInt';
import type { RandomGenerator } from 'pure-rand/types/RandomGenerator';
import { InputError } from '../../base/errors.js';
import { groupBy } from '../../base/group.js';
import { withCommas } from '../../base/number-text.js';
import { weightedChoice } from '../../base/stats/weighted.js';
import { sum } from '../../base/sum.js';
import type { Network } from '../../onnx/network/network.js';
import type { Method, Sampler } from './choices.js';
import { type Cell, exposureOf, isCrash } from './sites.js';
import { LayerUpsets, type Upset } from './upset.js';

/** An upset, and the images to try it on: `images` in a row from `first`, going round at the end. */
export interface Trial extends Upset {
  readonly first: number;
  readonly images: number;
}

export interface Draw extends Trial {
  readonly cell: Cell;
  /** The mean of weight · f over the draws estimates Σ p(j) · UF · f(j). */
  readonly weight: number;
}

export interface Sample {
  readonly method: Method;
  readonly cells: readonly Cell[];
  /** The weight of a draw from each cell that could be drawn. Empty if nothing is left to chance. */
  readonly weights: ReadonlyMap<Cell, number>;
  readonly draws: readonly Draw[];
}

export const MOST_UPSETS = 2_000_000;

/** Each gives the cells' chances of being drawn, up to a factor. */
const DENSITIES: Readonly<Record<Sampler, (cells: readonly Cell[]) => number[]>> = {
  uniform: (cells) => cells.map(({ variables }) => variables),
  // The variables of one type take part in all of their layer's MACs, and so does its control.
  mac: (cells) => cells.map(({ macShare, bits }) => macShare / bits),
  is: (cells) => cells.map(({ probability }) => probability),
  'is-b': (cells) => cells.map((cell) => cell.probability * (1 - paperDrop(cell))),
  loss: lossDensity,
};

/** The paper's guess at the accuracy that a flip costs: by the top five bits of the exponent, or of an integer. */
function paperDrop({ type, bit, bits, isFloat }: Cell): number {
  const below = bits - (isFloat ? 2 : 1) - bit;
  if (type.endsWith('Control') || below < 0 || below > 4) return 0;
  return below === 0 ? 0.15 : 0.08;
}

/** Our guess at the root mean square of the loss. A bad guess costs samples, but biases nothing. */
function harmOf({ type, bit, bits, isFloat }: Cell): number {
  if (type === 'localControl') return 0.7;
  if (!isFloat) return 2 ** ((bit + 1 - bits) / (bits / 4));
  return bit === 30 ? 1 : bit >= 23 ? 0.15 : 0;
}

/**
 * A crash loses everything, so it needs no samples. Of the rest, a part follows the exposure alone, which bounds
 * the weights, and a part is spread evenly, so that small layers get an estimate too.
 */
function lossDensity(cells: readonly Cell[]): number[] {
  const mixture: [share: number, density: (cell: Cell) => number][] = [
    [0.5, (cell) => exposureOf(cell) * harmOf(cell)],
    [0.35, exposureOf],
    [0.15, ({ bits }) => 1 / bits],
  ];
  const isOpen = (cell: Cell): boolean => !isCrash(cell) && exposureOf(cell) > 0;
  const totals = mixture.map(([, density]) => sum(cells.filter(isOpen).map(density)));
  return cells.map((cell) =>
    isOpen(cell) ? sum(mixture.map(([share, density], at) => (share * density(cell)) / totals[at])) : 0,
  );
}

export function drawSample(
  method: Sampler,
  cells: readonly Cell[],
  size: { readonly samples: number; readonly images: number; readonly imagesPerFault: number },
  generator: RandomGenerator,
): Sample {
  const densities = DENSITIES[method](cells);
  const total = sum(densities);
  const weights = new Map(
    cells.flatMap((cell, at) =>
      densities[at] > 0 ? [[cell, (exposureOf(cell) * total) / densities[at]]] : [],
    ),
  );
  const choose = weightedChoice(densities);
  const draws = Array.from({ length: total > 0 ? size.samples : 0 }, (): Draw => {
    const cell = cells[choose(uniformFloat64(generator))];
    const variable = uniformInt(generator, 0, cell.variables - 1);
    const [moment, first] = [uniformFloat64(generator), uniformInt(generator, 0, size.images - 1)];
    const { layer, type, bit, reuse } = cell;
    const weight = weights.get(cell) as number;
    return { layer, type, bit, reuse, variable, moment, first, images: size.imagesPerFault, cell, weight };
  });
  return { method, cells, weights, draws };
}

/** Every site, in every run of its uses, on every image. */
export function everyUpset({ layers, model }: Network, cells: readonly Cell[], images: number): Sample {
  const found: Draw[] = [];
  const open = cells.filter((cell) => !isCrash(cell));
  for (const [at, ofLayer] of groupBy(open, ({ layer }) => layer)) {
    const upsets = new LayerUpsets(layers[at]);
    for (const cell of ofLayer) {
      const { layer, type, bit, reuse, variables } = cell;
      for (let variable = 0; variable < variables; variable++) {
        const uses = upsets.usesOf({ type, variable });
        for (let use = 0; use < uses; use += reuse) {
          const weight = (exposureOf(cell) / variables) * (Math.min(reuse, uses - use) / uses);
          const moment = (use + 0.5) / uses;
          if (
            found.push({ layer, type, bit, reuse, variable, moment, first: 0, images, cell, weight }) >
            MOST_UPSETS
          )
            throw new InputError(
              `${model.name} has more than ${withCommas(MOST_UPSETS)} upsets, too many for --sampler exhaustive. Leave that flag out.`,
            );
        }
      }
    }
  }
  const draws = found.map((draw) => ({ ...draw, weight: draw.weight * found.length }));
  return { method: 'exhaustive', cells, weights: new Map(), draws };
}
