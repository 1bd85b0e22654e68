import { typeTitle } from '../choices.js';
import type { ResilienceSummary } from '../folder.js';
import type { Estimate } from '../../../base/stats/interval.js';
import { amount, fineShare, listed, ranged, whole } from '../../../base/page/words.js';
import { accuracyOf, points } from './words.js';
import { type Answer, answersOf } from '../../../base/page/verdict.js';

export function verdictOf({ models, accelerator }: ResilienceSummary): Answer[] {
  const [best, ...others] = models;
  const close = others.filter(({ isBehind }) => !isBehind).map(({ model }) => model);
  const lead =
    close.length > 0
      ? `Sampling cannot tell it from ${listed(close)}.`
      : 'Every other interval lies below its own.';
  const type = largest(best.types, ({ loss }) => loss);
  const layer = largest(best.layers, ({ loss }) => loss);
  const singles = best.hardenings.filter(({ hardened }) => hardened !== 'all');
  const single = largest(singles, ({ gain }) => gain);
  const all = largest(best.hardenings, ({ gain }) => gain);
  const assumed = accelerator.figures.filter(({ source }) => ['assumed', 'default'].includes(source));
  const samplers = best.samplers
    .flatMap(({ sampler, samplesToConverge: needed }) => (needed === null ? [] : [{ sampler, needed }]))
    .sort((x, y) => x.needed - y.needed);
  return answersOf({
    'Which model is the most resilient?':
      others.length > 0 ? [`${best.model} ranks first; the answers below are about it.`, lead] : [],
    'How accurate is it when a flip-flop is upset?': [
      `${ranged(accuracyOf(best))}, against ${fineShare(best.standardAccuracy)} without a fault.`,
      `Injecting in software alone would suggest ${ranged(best.softwareAccuracy)}.`,
    ],
    'How often does it fail?': [
      `${fineShare(best.crashRate)} of upsets crash the accelerator, and ${ranged(best.sdcRate)} silently change the class.`,
      best.fit && `Together that is ${ranged(best.fit, amount)} FIT.`,
    ],
    'Where is the accuracy lost?': [
      `The ${typeTitle(type.type)} flip-flops cost the most, ${ranged(type.loss, points)} points${type.doubt}.`,
      `Of the layers, ${layer.layer} does, with ${ranged(layer.loss, points)}${layer.doubt}.`,
    ],
    'What should be hardened?':
      single.gain.value > 0
        ? [
            `Hardening the ${typeTitle(single.hardened)} flip-flops gains ${ranged(single.gain, points)} points${single.doubt}.`,
            all.hardened === 'all' && `Hardening all gains ${ranged(all.gain, points)}.`,
          ]
        : ['No hardening shows a gain.'],
    'Which sampler converges first?': [
      samplers.length > 1 &&
        `To come within 0.3 points, the sampler “${samplers[0].sampler}” needs about ${whole(samplers[0].needed)} samples. Next comes “${samplers[1].sampler}”, with ${whole(samplers[1].needed)}.`,
    ],
    'What does this rest on?': [
      assumed.length > 0 &&
        `These figures of ${accelerator.name} are assumptions, which no interval covers: ${assumed.map(({ name }) => name).join(', ')}.`,
    ],
  });
}

/** With a `doubt` if another one's interval reaches into its own. */
function largest<Item>(items: readonly Item[], of: (item: Item) => Estimate): Item & { doubt: string } {
  const [item, ...rest] = items.toSorted((x, y) => of(y).value - of(x).value);
  const isClose = rest.some((other) => of(other).high > of(item).low);
  return { ...item, doubt: isClose ? ', though within the noise of the next' : '' };
}
