// The tables that the CSV file and the workbook are made of.
import { csvChunks, textField } from '../../../base/io/csv.js';
import {
  type Assessment,
  type BlockSeverity,
  type Effect,
  EFFECTS,
  FAULT_CLASSES,
  LEVELS,
  type ProtectionStep,
  type SafetyMetrics,
  SEVERITIES,
  type WorksheetRow,
} from './assessment.js';
import { isSeverity } from './findings.js';
import { thresholdText } from './severity.js';

export type Value = string | number | bigint | null | undefined;

export interface Table {
  readonly name: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly Value[])[];
}

type Columns<Item> = Readonly<Record<string, (item: Item, assessment: Assessment) => Value>>;

const CATEGORIES = { catastrophic: 'I', critical: 'II', marginal: 'III', minor: 'IV' };

const QUIET_MODES = {
  corrected: 'Wrong results, all corrected by the hardening',
  unobserved: 'No error on this workload; not proven safe',
  latent: 'Masked by redundancy, or in a safety mechanism; a second fault may bring it out',
  'proven safe': 'No allowed operands expose it',
  'not analysed': 'Left out of the run',
};

const WORKSHEET: Columns<WorksheetRow> = {
  block: ({ block }) => block,
  severity: ({ effect }) => effect,
  category: ({ effect }) => (isSeverity(effect) ? CATEGORIES[effect] : null),
  failure_mode: ({ effect }, assessment) => failureMode(effect, assessment),
  faults: ({ faults }) => faults,
  failure_rate_fit: ({ blockFit }) => blockFit,
  mode_ratio: ({ modeRatio }) => modeRatio,
  mode_rate_fit: ({ modeFit }) => modeFit,
  effect_probability: ({ effectProbability }) => effectProbability,
  mission_hours: (_, { missionHours }) => missionHours,
  mode_criticality: ({ modeCriticality }) => modeCriticality,
  item_criticality: ({ itemCriticality }) => itemCriticality,
  level: ({ level }) => level,
  detection: ({ effectProbability, detected }, { campaign }) => {
    if (effectProbability === null) return null;
    return detected ? campaign.hardening : 'none';
  },
  detected_share: ({ detected }) => detected,
  self_test_share: ({ selfTested }) => selfTested,
  example_site: ({ example }) => example?.site,
  example_stuck: ({ example }) => example?.stuck,
  example_wed: ({ example }) => example?.wed,
  example_sdc1: ({ example }) => example?.sdc1,
  example_a: ({ example }) => example?.operands[0],
  example_b: ({ example }) => example?.operands[1],
  example_c: ({ example }) => example?.operands[2],
  caveats: (_, { caveats }) => caveats.join(' '),
  remark: ({ remark }) => remark,
  error_rate: ({ errorRate }) => errorRate,
  risk: ({ risk }) => risk,
  protection_order: ({ block }, { protection }) =>
    1 + protection.findIndex((step) => step.block === block) || null,
};

const BLOCKS: Columns<BlockSeverity> = {
  block: ({ block }) => block,
  area: ({ area }) => area,
  failure_rate_fit: ({ fit }) => fit,
  wed: ({ wed }) => wed,
  faults: ({ faults }) => faults,
  ...Object.fromEntries(EFFECTS.map((effect) => [effect, ({ effects }: BlockSeverity) => effects[effect]])),
};

const PROTECTION: Columns<ProtectionStep> = {
  block: ({ block }) => block,
  risk_per_area: ({ gain }) => gain,
  risk_share: ({ riskShare }) => riskShare,
  area_share: ({ areaShare }) => areaShare,
  cumulative_risk: ({ cumulativeRisk }) => cumulativeRisk,
  cumulative_area: ({ cumulativeArea }) => cumulativeArea,
  risk: ({ risk }) => risk,
  residual_share: ({ residualShare }) => residualShare,
};

const METRICS: Columns<readonly [basis: string, metrics: SafetyMetrics]> = {
  basis: ([basis]) => basis,
  tolerance: (_, { classification }) => classification?.tolerance,
  diagnostic_coverage: ([, { diagnosticCoverage }]) => diagnosticCoverage,
  residual_fit: ([, { residualFit }]) => residualFit,
  latent_fit: ([, { latentFit }]) => latentFit,
  spfm: ([, { spfm }]) => spfm,
  lfm: ([, { lfm }]) => lfm,
  caveats: (_, { caveats }) => caveats.join(' '),
};

/** The worksheet of all campaigns. */
export function fmecaCsv(assessments: readonly Assessment[]): string {
  const { columns, rows } = worksheetTable(assessments);
  const field = (value: Value): string =>
    typeof value === 'string' ? textField(value) : String(value ?? '');
  return [...csvChunks(columns, rows.length, (row) => rows[row].map(field).join())].join('');
}

/** Those without rows are left out. */
export function tablesOf(assessments: readonly Assessment[]): Table[] {
  const others = [
    tableOf('Criticality matrix', assessments, () => LEVELS, matrixColumns()),
    tableOf('Blocks', assessments, ({ blocks }) => blocks, BLOCKS),
    tableOf('Protection', assessments, ({ protection }) => protection, PROTECTION),
    tableOf('Classification', assessments, ({ classification }) => (classification ? FAULT_CLASSES : []), {
      class: (name) => name,
      faults: (name, { classification }) => classification?.classes[name].faults,
      failure_rate_fit: (name, { classification }) => classification?.classes[name].fit,
    }),
    tableOf('Metrics', assessments, metricRows, METRICS),
    assumptionsTable(assessments),
  ];
  return [worksheetTable(assessments), ...others.filter(({ rows }) => rows.length > 0)];
}

function worksheetTable(assessments: readonly Assessment[]): Table {
  const hasSdc1 = assessments.some(({ severityBy }) => severityBy === 'sdc1');
  const columns = Object.entries(WORKSHEET).filter(([name]) => hasSdc1 || name !== 'example_sdc1');
  return tableOf('FMECA', assessments, ({ rows }) => rows, Object.fromEntries(columns));
}

function tableOf<Item>(
  name: string,
  assessments: readonly Assessment[],
  itemsOf: (assessment: Assessment) => readonly Item[],
  columns: Columns<Item>,
): Table {
  const rows = assessments.flatMap((assessment) =>
    itemsOf(assessment).map((item) => [
      ...namesOf(assessment),
      ...Object.values(columns).map((valueOf) => withoutNoise(valueOf(item, assessment))),
    ]),
  );
  return { name, columns: ['circuit', 'workload', 'hardening', ...Object.keys(columns)], rows };
}

export function withoutNoise(value: Value): Value {
  return typeof value === 'number' ? Number(value.toPrecision(12)) : value;
}

function namesOf({ campaign: { circuit, workload, hardening } }: Assessment): string[] {
  return [circuit, workload, hardening];
}

function failureMode(effect: Effect, scale: Assessment): string {
  if (!isSeverity(effect)) return QUIET_MODES[effect];
  const above = SEVERITIES[SEVERITIES.indexOf(effect) - 1];
  const limit = effect === 'catastrophic' ? '' : `, below ${thresholdText(scale, above)}`;
  const measure = scale.severityBy === 'wed' ? 'a worst error' : 'an SDC-1';
  return `${scale.faultModel === 'flip' ? 'Transient flip' : 'Stuck-at fault'} with ${measure} from ${thresholdText(scale, effect)}${limit}`;
}

/** As the standard draws it: severity rises to the right, and occurrence upwards. */
function matrixColumns(): Columns<string> {
  const severities = SEVERITIES.toReversed().map((severity) => [
    `${CATEGORIES[severity]} ${severity}`,
    (level: string, { matrix }: Assessment) =>
      matrix.find((cell) => cell.level === level && cell.severity === severity)?.blocks.join(', '),
  ]);
  return {
    level: (level) => level,
    ...(Object.fromEntries(severities) as Columns<string>),
    priority: (level, { priority }) => (level === LEVELS[0] ? priority : null),
  };
}

function metricRows({ classification }: Assessment): (readonly [string, SafetyMetrics])[] {
  if (!classification) return [];
  const { metrics, bestCase, selfTest } = classification;
  return [
    ['unobserved faults count as dangerous', metrics],
    ['best case: unobserved faults are harmless', bestCase],
    ...(selfTest ? [[`with the periodic self-test ${selfTest.workload}`, selfTest.metrics] as const] : []),
  ];
}

/** A sentence that holds for every campaign is given once. */
function assumptionsTable(assessments: readonly Assessment[]): Table {
  const sentencesOf = ({ priority, caveats, assumptions }: Assessment): string[] =>
    [priority ?? [], caveats, assumptions].flat();
  const all = assessments.map(sentencesOf);
  const common = (all.at(0) ?? []).filter((sentence) => all.every((other) => other.includes(sentence)));
  const own = (assessment: Assessment): string[] =>
    sentencesOf(assessment).filter((sentence) => !common.includes(sentence));
  const table = tableOf('Assumptions', assessments, own, { assumption: (sentence) => sentence });
  return { ...table, rows: [...common.map((sentence) => ['all', 'all', 'all', sentence]), ...table.rows] };
}
