// The report on a folder of `resilience`.
import { resultIn, type ResilienceSummary } from '../folder.js';
import { openWhole } from '../../../base/store/stored.js';
import { writeLonePage } from '../../../base/page/lone-page.js';
import type { Report } from '../../report/report.js';
import { counted, listed } from '../../../base/page/words.js';
import { sectionsOf } from './sections.js';
import { verdictOf } from './verdict.js';

export async function reportResilience(folder: string): Promise<Report> {
  const stored = openWhole<ResilienceSummary>(folder, ['resilience']);
  const summary = resultIn(stored);
  const { models, accelerator, images } = summary;
  const inputs = [accelerator, ...models.flatMap((model) => model.inputs)];
  return writeLonePage(
    stored,
    { ...summary, inputs },
    {
      heading: 'Resiliency accuracy',
      subject: listed(models.map(({ model }) => model)),
      scope: `${models.length > 1 ? counted(models.length, 'model') : models[0].model} on ${accelerator.name}, with ${counted(images, 'image')}.`,
      verdict: verdictOf(summary),
      sections: await sectionsOf(summary),
    },
  );
}
