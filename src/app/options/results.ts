// The options of `report`, `explain`, `merge` and `worker`.
import { DEFAULT_MEASURE, MEASURE_NAMES, SAFETY_MEASURE_NAMES } from '../../campaign/compare/measures.js';
import type { ExplainOptions } from '../../commands/explain/explain.js';
import type { ReportOptions } from '../../commands/report/report.js';
import type { Summary } from '../../campaign/results/summary.js';
import { DEFAULTS, type SafetyOptions } from '../../commands/report/safety/options.js';
import { DEFAULT_SDC1, type SeverityOption } from '../../commands/report/safety/severity.js';
import type { WorkerOptions } from '../worker/worker.js';
import { onWarning, out, replace, signal, threads } from '../../base/options/common.js';
import { choice, type Declared, group, option, required } from '../../base/options/option.js';
import {
  atCommas,
  callback,
  decimal,
  distance,
  isObject,
  listOf,
  text,
  type Value,
  valueWhere,
  wholeNumber,
} from '../../base/options/values.js';
import type { MergeOptions } from '../../base/store/shard-set.js';

export const summaryOfCampaigns = valueWhere<Summary>(
  'the summary of run or impact',
  (given) => isObject(given) && Array.isArray(given.campaigns) && Array.isArray(given.circuits),
);

const positive = decimal(
  'a number above 0, without commas or a unit, such as 0.5 or 1e4',
  (value) => value > 0,
);

const distances = listOf(
  'whole numbers in units of the result, such as 16,0x100,2^12, or sdc1',
  distance,
  atCommas,
);

const severity: Value<SeverityOption> = {
  expected: distances.expected,
  read: (given) =>
    typeof given === 'string' && /^sdc/i.test(given)
      ? (given.replace(/^sdc-?1/i, 'sdc1') as SeverityOption)
      : distances.read(given),
};

export const SAFETY = group('FMECA:', {
  fitPerArea: option(
    '--fit-per-area <rate>',
    `faults in 10^9 hours for each unit of area, permanent ones or flips as in the run (default: ${DEFAULTS.fitPerArea}, a placeholder)`,
    positive,
  ),
  fit: option('--fit <rate>', 'instead, that rate for a whole circuit, whatever its size', positive),
  instances: option(
    '--instances <n>',
    'copies of the circuit, as in a whole array (default: 1)',
    wholeNumber(1),
  ),
  missionTime: option(
    '--mission-time <hours>',
    `operating time (default: ${DEFAULTS.missionTime})`,
    positive,
  ),
  severity: option(
    '--severity <levels>',
    `the least WED of a marginal, a critical and a catastrophic fault (default: ${DEFAULTS.severity}, where R is the workload's largest result, rounded up to a power of two); or, after impact, their least SDC-1: sdc1, or sdc1:${DEFAULT_SDC1}`,
    severity,
  ),
  tolerance: option(
    '--tolerance <error>',
    'the largest acceptable error; adds the ISO 26262 metrics',
    distance,
  ),
  selfTest: option('--self-test <workload>', 'credit this workload of the folder as a periodic test', text),
  remarks: option('--remarks <file>', 'your remarks on the rows (default: remarks.csv in the folder)', text),
}) satisfies Declared<SafetyOptions>;

export const REPORT = {
  ...SAFETY,
  rank: choice(
    '--rank <metric>',
    'rank the circuits by',
    [...MEASURE_NAMES, ...SAFETY_MEASURE_NAMES],
    DEFAULT_MEASURE,
  ),
} satisfies Declared<ReportOptions>;

export const EXPLAIN = {
  circuit: option('--circuit <name>', 'explain it in this circuit, as typed for run', text),
  workload: option('--trace <workload>', 'on this workload', text),
  hardening: option(
    '--harden <entry>',
    'under this hardening (default: the first campaign in which it errs)',
    text,
  ),
  table: option(
    '--table <file>',
    'write its 256 x 256 int8 products in that campaign, as .npy or .csv',
    text,
  ),
} satisfies Declared<ExplainOptions>;

export const MERGE = {
  out: required(out('dir', 'the whole results')),
  replace,
  signal,
} satisfies Declared<MergeOptions>;

export const WORKER = {
  queue: required(option('--queue <url>', 'a redis:// or rediss:// server', text)),
  threads,
  signal,
  onWarning,
  onEvent: { value: callback },
} satisfies Declared<WorkerOptions>;
