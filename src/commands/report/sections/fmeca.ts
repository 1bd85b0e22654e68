import { EFFECTS, SEVERITIES } from '../safety/assessment.js';
import { SIZES_IGNORED, sharedBy } from '../safety/assumptions.js';
import { bullets, type Content, fold, markup, note } from '../../../base/page/markup.js';
import { faultsWith, type Findings, namesOf, type Study, titleOf } from '../study.js';
import { numbers, table, text, shareColumns } from '../../../base/page/table.js';
import { shareAtLeast } from '../../../base/page/words.js';
import { campaignDetails } from './campaign.js';

export function fmecaSection({ folder, findings, leaders: [leader] }: Study): Content {
  const isClassified = findings.some(({ classification }) => classification);
  const common = sharedBy(findings.map(({ assumptions }) => assumptions));
  const others = findings.filter((one) => one !== leader);
  const details = (one: Findings): Content =>
    fold(
      titleOf(one.campaign),
      campaignDetails(
        folder,
        one,
        one.assumptions.filter((text) => !common.includes(text)),
      ),
      one === leader,
    );
  return [
    markup`<p>The whole worksheet, with an example fault for each row, is in <a href="fmeca.xlsx">fmeca.xlsx</a> and <a href="fmeca.csv">fmeca.csv</a>.
${!isClassified && markup`With <code>--tolerance</code>, the report classifies the faults and gives ISO 26262’s metrics.`}</p>`,
    overview(findings, isClassified),
    markup`<h3>Assumptions</h3>`,
    bullets(common),
    markup`<h3>Each campaign</h3>`,
    details(leader),
    namesOf(others, 'circuit').map((circuit) => {
      const folds = others.filter(({ campaign }) => campaign.circuit === circuit).map(details);
      return folds.length > 1 ? fold(`${circuit}: ${folds.length} more campaigns`, folds) : folds;
    }),
  ];
}

function overview(findings: readonly Findings[], isClassified: boolean): Content {
  const rows = table(findings, [
    text('circuit', ({ campaign }) => campaign.circuit, 'name'),
    text('workload', ({ campaign }) => campaign.workload, 'name'),
    text('hardening', ({ campaign }) => campaign.hardening),
    ...shareColumns(
      EFFECTS.filter(
        (effect, at) => at < SEVERITIES.length || findings.some((one) => faultsWith(one, effect) > 0),
      ),
      (one: Findings, effect) => faultsWith(one, effect),
    ),
    isClassified && numbers('residual FIT', ({ classification }) => classification?.metrics.residualFit),
    isClassified && numbers('SPFM', ({ classification }) => classification?.metrics.spfm, shareAtLeast),
    isClassified && numbers('LFM', ({ classification }) => classification?.metrics.lfm, shareAtLeast),
    findings.some(({ caveats }) => caveats.length > 0) &&
      text('caveats', ({ caveats }) => (caveats.length > 0 ? 'see below' : '')),
  ]);
  const caution = isClassified && findings[0].assumptions.includes(SIZES_IGNORED) && note(SIZES_IGNORED);
  return fold('Shares of all faults in every campaign', [caution, rows], findings.length <= 16);
}
