import { typeTitle } from '../choices.js';
import type { ModelResilience, ResilienceSummary, Share } from '../folder.js';
import { confidenceText } from '../../../base/number-text.js';
import type { Section } from '../../../base/page/frame.js';
import { type Content, fold, markup, note } from '../../../base/page/markup.js';
import { type Column, estimates, numbers, table, text } from '../../../base/page/table.js';
import { amount, fineShare, whole } from '../../../base/page/words.js';
import { convergencePlot, gainPlot, lossPlot } from './plots.js';
import { accuracyOf, points } from './words.js';

export async function sectionsOf(summary: ResilienceSummary): Promise<Section[]> {
  const { models } = summary;
  const forEach = async (part: (one: ModelResilience) => Promise<Content>): Promise<Content> => {
    const parts = await Promise.all(models.map(part));
    return models.length === 1 ? parts : parts.map((body, at) => fold(models[at].model, body, at === 0));
  };
  const hardening = markup`<p>Hardening lowers a type’s raw FIT rate. The upsets that it prevents count as fault-free runs,
so all rows are out of the same number of upsets.</p>`;
  const sampling = markup`<p>uniform, mac, is and is-b average the accuracy under each upset. loss averages what the upset takes
from the same images, and works out crashes without sampling. The last column follows from the spread that was seen.</p>`;
  return [
    ['ranking', models.length > 1 ? 'Ranking' : 'Accuracy', rankingPart(summary)],
    ['loss', 'Loss', await forEach(lossPart)],
    ['hardening', 'Hardening', [hardening, await forEach(hardeningPart)]],
    ['samplers', 'Samplers', [sampling, await forEach(samplerPart)]],
    ['accelerator', 'Accelerator', acceleratorPart(summary)],
  ];
}

function rankingPart({ models, options }: ResilienceSummary): Content {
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
      hasRivals &&
        text('against the best', (one) =>
          one === models[0] ? 'best' : one.isBehind ? 'behind' : 'within noise',
        ),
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

function shareColumns<Row extends Share>(): Column<Row>[] {
  return [
    numbers('share of upsets', ({ probability }) => probability, fineShare),
    estimates('loss in points', ({ loss }) => loss, points),
    estimates('SDC rate', ({ sdcRate }) => sdcRate),
  ];
}

async function lossPart(one: ModelResilience): Promise<Content> {
  return [
    table(one.types, [text('flip-flops', ({ type }) => typeTitle(type)), ...shareColumns()]),
    await lossPlot(one),
    table(one.layers, [
      text('layer', ({ layer }) => layer, 'name'),
      numbers('MACs', ({ macs }) => macs, whole),
      ...shareColumns(),
    ]),
  ];
}

async function hardeningPart(one: ModelResilience): Promise<Content> {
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

async function samplerPart(one: ModelResilience): Promise<Content> {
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

function acceleratorPart({ accelerator }: ResilienceSummary): Content {
  return table(accelerator.figures, [
    text('figure', ({ name }) => name),
    text('value', ({ value }) => value),
    text('source', ({ source }) => source),
    text('note', (figure) => figure.note ?? ''),
  ]);
}
