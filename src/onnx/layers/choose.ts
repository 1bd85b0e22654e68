import { InputError, listSome, quote } from '../../base/errors.js';
import { wildcard } from '../../base/names.js';
import type { Layer, SkippedLayer } from './layer.js';

/** Each choice is a name, in which * stands for any text, a number from 0, or a range such as 2-5. */
export function chooseLayers<Chosen extends Layer>(
  { layers, skipped }: { layers: readonly Chosen[]; skipped: readonly SkippedLayer[] },
  choices: readonly string[] = ['*'],
): Chosen[] {
  const chosen = new Set(
    choices.flatMap((choice) => {
      const matches = matching(layers, choice);
      if (matches.length > 0) return matches;
      const refused = skipped.find(({ name }) => name === choice);
      const known = layers.map(({ name }, number) => `${number} ${name}`);
      throw new InputError(
        refused
          ? `--layers ${quote(choice)} cannot be used: ${refused.reason}.`
          : `--layers ${quote(choice)} names no layer. The layers are ${listSome(known, 24)}.`,
      );
    }),
  );
  return layers.filter((layer) => chosen.has(layer));
}

function matching<Chosen extends Layer>(layers: readonly Chosen[], choice: string): Chosen[] {
  const [, first, last = first] = /^(\d+)(?:(?:-|\.\.)(\d+))?$/.exec(choice) ?? [];
  if (first && Number(last) < layers.length) return layers.slice(Number(first), Number(last) + 1);
  const pattern = new RegExp(`^${wildcard(choice)}$`, 's');
  return layers.filter(({ name }) => pattern.test(name));
}
