import { listSome } from '../../../base/errors.js';
import { percent } from '../../../base/number-text.js';
import { type MatrixCell, type ProtectionStep, SEVERITIES } from './assessment.js';
import type { BlockFindings, Finding } from './findings.js';
import { withoutNoise } from '../../../base/page/words.js';
import { sumOf, sum } from '../../../base/lists.js';

/** Protecting a block is taken to remove all its risk, at a cost in proportion to its area. */
export function protectionOf(
  blocks: readonly BlockFindings[],
  residualOf: (finding: Finding) => number,
): ProtectionStep[] {
  const risks = blocks.map(({ findings }) => sumOf(findings, ({ risk }) => risk));
  const residuals = blocks.map(({ findings }) => sumOf(findings, residualOf));
  const [wholeRisk, wholeResidual] = [sum(risks), sum(residuals)];
  let [cumulativeArea, cumulativeRisk] = [0, 0];
  return blocks
    .map(({ block: { name, share } }, at) => {
      const riskShare = risks[at] / wholeRisk;
      const residualShare = wholeResidual > 0 ? residuals[at] / wholeResidual : null;
      return {
        block: name,
        risk: risks[at],
        areaShare: share,
        riskShare,
        residualShare,
        gain: riskShare / share,
      };
    })
    .filter(({ riskShare }) => riskShare > 0)
    .sort((x, y) => y.gain - x.gain)
    .map((step) => ({
      ...step,
      cumulativeArea: withoutNoise((cumulativeArea += step.areaShare)),
      cumulativeRisk: withoutNoise((cumulativeRisk += step.riskShare)),
    }));
}

/** Names the one block to protect first, and says why the matrix and the worksheet may lead with another. */
export function priorityOf(
  protection: readonly ProtectionStep[],
  matrix: readonly MatrixCell[],
): string | null {
  if (protection.length < 2) return null;
  const [{ block, riskShare, areaShare }] = protection;
  const first = `Protect ${block} first: it has ${percent(riskShare)} of the risk in ${percent(areaShare)} of the area.`;
  const topCell = SEVERITIES.map((severity) =>
    matrix.find((cell) => cell.severity === severity && cell.blocks.length > 0),
  ).find(Boolean);
  const others = topCell?.blocks.filter((name) => name !== block) ?? [];
  if (!topCell || others.length === 0) return first;
  return `${first} The criticality matrix and Cm ${others.length < topCell.blocks.length ? 'also ' : ''}point to ${listSome(others, 3)}, since they count ${topCell.severity} faults, and weigh neither their errors nor the area to protect.`;
}
