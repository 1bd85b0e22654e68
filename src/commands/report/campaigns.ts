// The report on a folder of `run` or `impact`.
import { join } from 'node:path';
import { InputError, printable } from '../../base/errors.js';
import { DEFAULT_MEASURE, MEASURES } from '../../campaign/compare/measures.js';
import { writeFiles } from '../../base/store/common.js';
import { OutputFolder } from '../../base/store/folder.js';
import { openResults } from '../../campaign/results/read.js';
import { assessor } from './safety/assessor.js';
import { defaultsFor } from './safety/options.js';
import { fmecaCsv } from './safety/tables.js';
import { fmecaWorkbook } from './safety/workbook.js';
import { decisionTables, rankingsOf } from './decisions.js';
import { pageOf } from './page.js';
import type { Report, ReportOptions } from './report.js';
import { studyOf } from './study.js';
import { verdictOf } from './verdict/verdict.js';

const FILES = { csv: 'fmeca.csv', xlsx: 'fmeca.xlsx', html: 'report.html' };

export async function reportCampaigns(folder: string, options: ReportOptions): Promise<Report> {
  const { rank = DEFAULT_MEASURE } = options;
  if (!(rank in MEASURES) && options.tolerance === undefined)
    throw new InputError(`--rank ${rank} needs the largest acceptable error. Add it, as in --tolerance 255.`);
  const results = await openResults(folder);
  const { summary } = results;
  if (summary.campaigns.length === 0)
    throw new InputError(
      `${printable(folder)} holds no campaign. Mend the circuits that failed, and run again.`,
    );
  new OutputFolder(folder, 'report').checkFree(Object.values(FILES));

  const study = await studyOf(folder, results, await assessor(folder, results, options), rank);
  const { assessments, warnings } = study;
  const verdict = verdictOf(study, options);
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const page = await pageOf(study, verdict, { rank, ...defaultsFor(options), ...Object.fromEntries(given) });
  const workbook = await fmecaWorkbook(assessments, decisionTables(study), summary, options);

  await writeFiles(
    folder,
    'report',
    {
      [FILES.csv]: [fmecaCsv(assessments)],
      [FILES.xlsx]: [workbook],
      [FILES.html]: [page],
    },
    { about: results, inputs: options.remarks ? [{ file: options.remarks }] : [] },
  );
  return {
    verdict,
    picks: study.picks,
    rankings: rankingsOf(study),
    assessments,
    predictions: study.network?.findings.map(({ campaign, predictors }) => ({
      hardening: campaign.hardening,
      metrics: predictors,
    })),
    failures: summary.failures,
    warnings,
    files: { csv: join(folder, FILES.csv), xlsx: join(folder, FILES.xlsx), html: join(folder, FILES.html) },
  };
}
