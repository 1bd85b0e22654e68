// The report on a folder of `resilience`.
import { typeTitle } from '../choices.js';
import { confidenceText } from '../../../base/number-text.js';
import type { Page } from '../../../base/page/frame.js';
import { type Content, fold, markup, note } from '../../../base/page/markup.js';
import { type Column, estimates, numbers, table, text } from '../../../base/page/table.js';
import { amount, fineShare, whole, counted, listed, againstBest } from '../../../base/page/words.js';
import { convergencePlot, gainPlot, lossPlot } from './plots.js';
import { accuracyOf, points } from './words.js';
import { resultIn, type ResilienceSummary, type ModelResilience, type Share } from '../folder.js';
import { StoredFolder } from '../../../base/store/stored.js';
import { verdictOf } from './verdict.js';
import { evidenceSection } from '../../../base/page/evidence.js';

export async function pageOf(stored: StoredFolder<ResilienceSummary>): Promise<Page> {
  const summary = resultIn(stored);
  const { models, accelerator, images } = summary;
  const inputs = [accelerator, ...models.flatMap((model) => model.inputs)];
  const forEach = async (contentOf: (one: ModelResilience) => Promise<Content>): Promise<Content> => {
    const bodies = await Promise.all(models.map(contentOf));
    return models.length === 1 ? bodies : bodies.map((body, at) => fold(models[at].model, body, at === 0));
  };
  const hardening = markup`<p>Hardening lowers a type’s raw FIT rate. The upsets that it prevents count as fault-free runs,
so all rows are out of the same number of upsets.</p>`;
  const sampling = markup`<p>uniform, mac, is and is-b average the accuracy under each upset. loss averages what the upset takes
from the same images, and works out crashes without sampling. The last column follows from the spread that was seen.</p>`;
  return {
    heading: 'Resiliency accuracy',
    subject: listed(models.map(({ model }) => model)),
    scope: `${models.length > 1 ? counted(models.length, 'model') : models[0].model} on ${accelerator.name}, with ${counted(images, 'image')}.`,
    verdict: verdictOf(summary),
    sections: [
      ['ranking', models.length > 1 ? 'Ranking' : 'Accuracy', rankingSection(summary)],
      ['loss', 'Loss', await forEach(lossSection)],
      ['hardening', 'Hardening', [hardening, await forEach(hardeningSection)]],
      ['samplers', 'Samplers', [sampling, await forEach(samplerSection)]],
      ['accelerator', 'Accelerator', acceleratorSection(summary)],
      evidenceSection({ ...summary, inputs }),
    ],
  };
}

function rankingSection({ models, options }: ResilienceSummary): Content {
  const hasRivals = models.length > 1;
  const name = text<ModelResilience>('model', ({ model }) => model, 'name');
  return [
    markup`<p>Resiliency accuracy is the expected accuracy of an inference during which one flip-flop is upset. The software-only
estimate flips any bit of a weight or an activation alike, for the whole inference, and knows no control.</p>`,
    note(
      `Each interval holds with ${confidenceText(options.confidence)} confidence, for these images and this accelerator’s figures. It says nothing of other images.`,
    ),
    table(models, [
      hasRivals && numbers('rank', ({ rank }) => rank),
      name,
      numbers('standard accuracy', ({ standardAccuracy }) => standardAccuracy, fineShare),
      estimates('resiliency accuracy', accuracyOf),
      estimates('if global control is safe', (one) => one.withoutGlobalControl),
      estimates('software only', (one) => one.softwareAccuracy),
      hasRivals && text('against the best', (one) => againstBest(one, models[0])),
    ]),
    table(models, [
      name,
      numbers('upsets that crash', ({ crashRate }) => crashRate, fineShare),
      estimates('SDC rate', ({ sdcRate }) => sdcRate),
      numbers('raw FIT', ({ rawFit }) => rawFit),
      estimates('FIT', ({ fit }) => fit, amount),
      estimates('FIT of SDC alone', ({ sdcFit }) => sdcFit, amount),
    ]),
  ];
}

function lossColumns<Row extends Share>(): Column<Row>[] {
  return [
    numbers('share of upsets', ({ probability }) => probability, fineShare),
    estimates('loss in points', ({ loss }) => loss, points),
    estimates('SDC rate', ({ sdcRate }) => sdcRate),
  ];
}

async function lossSection(one: ModelResilience): Promise<Content> {
  return [
    table(one.types, [text('flip-flops', ({ type }) => typeTitle(type)), ...lossColumns()]),
    await lossPlot(one),
    table(one.layers, [
      text('layer', ({ layer }) => layer, 'name'),
      numbers('MACs', ({ macs }) => macs, whole),
      ...lossColumns(),
    ]),
  ];
}

async function hardeningSection(one: ModelResilience): Promise<Content> {
  return [
    await gainPlot(one),
    table(one.hardenings, [
      text('hardened', ({ hardened }) => typeTitle(hardened)),
      estimates('gain in points', ({ gain }) => gain, points),
      estimates('resiliency accuracy', ({ resiliencyAccuracy }) => resiliencyAccuracy),
      estimates('FIT', ({ fit }) => fit, amount),
    ]),
  ];
}

async function samplerSection(one: ModelResilience): Promise<Content> {
  return [
    await convergencePlot(one),
    table(one.samplers, [
      text('sampler', ({ sampler }) => sampler),
      numbers('samples', ({ samples }) => samples, whole),
      estimates('resiliency accuracy', ({ resiliencyAccuracy }) => resiliencyAccuracy),
      numbers('deviation of one sample', ({ deviation }) => deviation),
      numbers('samples for ±0.3 points', ({ samplesToConverge }) => samplesToConverge, whole),
    ]),
  ];
}

function acceleratorSection({ accelerator }: ResilienceSummary): Content {
  return table(accelerator.figures, [
    text('figure', ({ name }) => name),
    text('value', ({ value }) => value),
    text('source', ({ source }) => source),
    text('note', (figure) => figure.note ?? ''),
  ]);
}
