import { join } from 'node:path';
import type { HashedFile } from '../io/files.js';
import { writeFiles } from '../store/common.js';
import type { StoredFolder } from '../store/stored.js';
import { framed, type Page, type Section } from './frame.js';
import { inputsPart, type Provenance, settingsPart, warningsPart } from './provenance.js';
import type { Report } from '../../commands/report/report.js';

const PAGE = 'report.html';

interface LoneSummary extends Provenance {
  readonly inputs: readonly HashedFile[];
  readonly warnings: readonly string[];
}

/** The report of a command that has no campaigns to rank or assess. Adds the first section and the last. */
export async function writeLonePage(stored: StoredFolder, summary: LoneSummary, page: Page): Promise<Report> {
  const { folder } = stored;
  const warnings = [...summary.warnings, ...stored.warnings];
  const sections: Section[] = [
    ['warnings', 'Warnings', warningsPart(warnings)],
    ...page.sections,
    ['evidence', 'Evidence', [settingsPart(summary), inputsPart(summary.inputs)]],
  ];
  await writeFiles(folder, 'report', { [PAGE]: [framed({ ...page, sections })] }, { about: stored });
  return {
    verdict: page.verdict,
    picks: [],
    rankings: [],
    assessments: [],
    failures: [],
    warnings,
    files: { html: join(folder, PAGE) },
  };
}
