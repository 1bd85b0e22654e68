// Which upsets to try: drawn by one of the samplers, or all of them.
import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { uniformInt } from 'pure-rand/distribution/uniformInt';
import type { RandomGenerator } from 'pure-rand/types/RandomGenerator';
import { InputError } from '../../base/errors.js';
import { withCommas } from '../../base/number-text.js';
import { weightedChoice } from '../../base/stats/weighted.js';
import type { Network } from '../../onnx/network/network.js';
import { type Method, type SamplerName, MOST_UPSETS } from './choices.js';
import { type SitePlane, exposureOf, isCrash } from './sites.js';
import { LayerUpsets, type Upset } from './upset.js';
import { sumOf, sum, groupBy } from '../../base/lists.js';

/** An upset, and the images to try it on: `images` in a row from `first`, going round at the end. */
export interface Trial extends Upset {
  readonly first: number;
  readonly images: number;
}

export interface Draw extends Trial {
  readonly plane: SitePlane;
  /** Its importance factor: the mean of importance · f over the draws estimates Σ p(j) · UF · f(j). */
  readonly importance: number;
}

export interface Sample {
  readonly method: Method;
  readonly planes: readonly SitePlane[];
  /** The importance of a draw from each plane that could be drawn. Empty if nothing is left to chance. */
  readonly importances: ReadonlyMap<SitePlane, number>;
  readonly draws: readonly Draw[];
}

/** Each gives the planes' chances of being drawn, up to a factor. */
const DENSITIES: Readonly<Record<SamplerName, (planes: readonly SitePlane[]) => number[]>> = {
  uniform: (planes) => planes.map(({ variables }) => variables),
  // The variables of one type take part in all of their layer's MACs, and so does its control.
  mac: (planes) => planes.map(({ macShare, bits }) => macShare / bits),
  is: (planes) => planes.map(({ probability }) => probability),
  'is-b': (planes) => planes.map((plane) => plane.probability * (1 - paperDrop(plane))),
  loss: lossDensity,
};

/** The paper's guess at the accuracy that an upset costs: by the top five bits of the exponent, or of an integer. */
function paperDrop({ type, bit, bits, isFloat }: SitePlane): number {
  const below = bits - (isFloat ? 2 : 1) - bit;
  if (type.endsWith('Control') || below < 0 || below > 4) return 0;
  return below === 0 ? 0.15 : 0.08;
}

/** Our guess at the root mean square of the loss. A bad guess costs samples, but biases nothing. */
function harmGuess({ type, bit, bits, isFloat }: SitePlane): number {
  if (type === 'localControl') return 0.7;
  if (!isFloat) return 2 ** ((bit + 1 - bits) / (bits / 4));
  return bit === 30 ? 1 : bit >= 23 ? 0.15 : 0;
}

/**
 * A crash loses everything, so it needs no samples. Of the rest, a part follows the exposure alone, which bounds
 * the importances, and a part is spread evenly, so that small layers get an estimate too.
 */
function lossDensity(planes: readonly SitePlane[]): number[] {
  const mixture: [share: number, density: (plane: SitePlane) => number][] = [
    [0.5, (plane) => exposureOf(plane) * harmGuess(plane)],
    [0.35, exposureOf],
    [0.15, ({ bits }) => 1 / bits],
  ];
  const isOpen = (plane: SitePlane): boolean => !isCrash(plane) && exposureOf(plane) > 0;
  const totals = mixture.map(([, density]) => sumOf(planes.filter(isOpen), density));
  return planes.map((plane) =>
    isOpen(plane) ? sum(mixture.map(([share, density], at) => (share * density(plane)) / totals[at])) : 0,
  );
}

export function drawSample(
  method: SamplerName,
  planes: readonly SitePlane[],
  size: { readonly samples: number; readonly images: number; readonly imagesPerFault: number },
  generator: RandomGenerator,
): Sample {
  const densities = DENSITIES[method](planes);
  const total = sum(densities);
  const importances = new Map<SitePlane, number>();
  for (const [at, plane] of planes.entries())
    if (densities[at] > 0) importances.set(plane, (exposureOf(plane) * total) / densities[at]);
  const choose = weightedChoice(densities);
  const draws = Array.from({ length: total > 0 ? size.samples : 0 }, (): Draw => {
    const plane = planes[choose(uniformFloat64(generator))];
    const variable = uniformInt(generator, 0, plane.variables - 1);
    const [moment, first] = [uniformFloat64(generator), uniformInt(generator, 0, size.images - 1)];
    const { layer, type, bit, reuse } = plane;
    const importance = importances.get(plane) as number;
    return {
      layer,
      type,
      bit,
      reuse,
      variable,
      moment,
      first,
      images: size.imagesPerFault,
      plane,
      importance,
    };
  });
  return { method, planes, importances, draws };
}

/** Every site, in every run of its uses, on every image. */
export function everyUpset({ layers, model }: Network, planes: readonly SitePlane[], images: number): Sample {
  const found: Draw[] = [];
  const open = planes.filter((plane) => !isCrash(plane));
  for (const [at, ofLayer] of groupBy(open, ({ layer }) => layer)) {
    const upsets = new LayerUpsets(layers[at]);
    for (const plane of ofLayer) {
      const { layer, type, bit, reuse, variables } = plane;
      for (let variable = 0; variable < variables; variable++) {
        const uses = upsets.usesOf({ type, variable });
        for (let use = 0; use < uses; use += reuse) {
          const importance = (exposureOf(plane) / variables) * (Math.min(reuse, uses - use) / uses);
          const moment = (use + 0.5) / uses;
          found.push({ layer, type, bit, reuse, variable, moment, first: 0, images, plane, importance });
          if (found.length > MOST_UPSETS)
            throw new InputError(
              `${model.name} has more than ${withCommas(MOST_UPSETS)} upsets, too many for --sampler exhaustive. Leave that flag out.`,
            );
        }
      }
    }
  }
  const draws = found.map((draw) => ({ ...draw, importance: draw.importance * found.length }));
  return { method: 'exhaustive', planes, importances: new Map(), draws };
}
