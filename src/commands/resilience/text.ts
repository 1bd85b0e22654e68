// What `resilience` prints.
import { typeTitle } from './choices.js';
import { printable } from '../../base/errors.js';
import { confidenceText, percent } from '../../base/number-text.js';
import { accuracyOf, points } from './page/words.js';
import { fineShare, ranged } from '../../base/page/words.js';
import type { ModelResilience, ResilienceSummary } from './folder.js';
import { count, formatTable, magnitude, right, left } from '../../base/terminal/format.js';
import { folderEnding } from '../../base/terminal/endings.js';
import { groupBy } from '../../base/lists.js';

const SHOWN_LAYERS = 5;

export function formatResilience(summary: ResilienceSummary, out?: string): string {
  const { accelerator, models, images, options } = summary;
  const sources = [...groupBy(accelerator.figures, ({ source }) => source)].map(([source, figures]) =>
    printable(`  ${source}: ${figures.map(({ name, value }) => `${name} ${value}`).join(', ')}`),
  );
  return [
    `${count(images)} images on ${printable(accelerator.name)}, with ${confidenceText(options.confidence)} intervals. The accelerator's figures, by source:\n${sources.join('\n')}`,
    ...(models.length > 1 ? [ranking(models)] : []),
    ...details(models[0]),
    folderEnding(out, 'plots of every model and layer'),
  ].join('\n\n');
}

function ranking(models: readonly ModelResilience[]): string {
  return formatTable<ModelResilience>(
    [
      right('rank', ({ rank }) => String(rank)),
      left('model', ({ model }) => model),
      right('standard', ({ standardAccuracy }) => fineShare(standardAccuracy)),
      right('resiliency accuracy', (one) => ranged(accuracyOf(one))),
      right('software only', ({ softwareAccuracy }) => fineShare(softwareAccuracy.value)),
      right('SDC', ({ sdcRate }) => fineShare(sdcRate.value)),
      left('against the best', (one) => (one === models[0] ? '' : one.isBehind ? 'behind' : 'within noise')),
    ],
    models,
  );
}

function details(one: ModelResilience): string[] {
  const { fit, sdcFit, rawFit, types, hardenings, layers, samplers } = one;
  const figures = [
    ['standard accuracy', fineShare(one.standardAccuracy)],
    ['resiliency accuracy', ranged(accuracyOf(one))],
    ['  if global control is safe', ranged(one.withoutGlobalControl)],
    ['  software-only estimate', ranged(one.softwareAccuracy)],
    ['upsets that crash', fineShare(one.crashRate)],
    ['upsets that change the class (SDC)', ranged(one.sdcRate)],
    fit && sdcFit && rawFit !== null
      ? ['FIT', `${ranged(fit, magnitude)}; SDC alone ${magnitude(sdcFit.value)}, raw ${magnitude(rawFit)}`]
      : ['FIT', 'unknown: the accelerator file has no flipFlops'],
  ];
  const rows = hardenings.map(({ hardened, gain }) => ({
    hardened,
    gain,
    share: types.find(({ type }) => type === hardened),
  }));
  const worst = layers.toSorted((x, y) => y.loss.value - x.loss.value).slice(0, SHOWN_LAYERS);
  return [
    [printable(one.model), ...figures.map(([title, text]) => `  ${title.padEnd(36)}${text}`)].join('\n'),
    formatTable<(typeof rows)[number]>(
      [
        left('flip-flops', ({ hardened }) => typeTitle(hardened)),
        right('upsets', ({ share }) => (share ? percent(share.probability) : '')),
        right('loss in points', ({ share }) => (share ? ranged(share.loss, points) : '')),
        right('gain if hardened', ({ gain }) => ranged(gain, points)),
      ],
      rows,
    ),
    formatTable<(typeof worst)[number]>(
      [
        left(layers.length > worst.length ? 'costliest layers' : 'layer', ({ layer }) => layer),
        right('upsets', ({ probability }) => percent(probability)),
        right('loss in points', ({ loss }) => ranged(loss, points)),
      ],
      worst,
    ),
    formatTable<(typeof samplers)[number]>(
      [
        left('sampler', ({ sampler }) => sampler),
        right('samples', ({ samples }) => count(samples)),
        right('resiliency accuracy', ({ resiliencyAccuracy }) => ranged(resiliencyAccuracy)),
        right('samples for 0.3 points', ({ samplesToConverge }) =>
          samplesToConverge === null ? '-' : count(samplesToConverge),
        ),
      ],
      samplers,
    ),
  ];
}
