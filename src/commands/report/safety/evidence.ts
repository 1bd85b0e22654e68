import { workloadInputs } from '../../../campaign/results/impact.js';
import type { Summary } from '../../../campaign/results/summary.js';
import type { Assessment } from './assessment.js';
import { DEFAULTS, type SafetyOptions } from './options.js';
import type { Table, Value } from './tables.js';

/** What it takes to get the same figures again. */
export function evidenceTable(
  assessments: readonly Assessment[],
  summary: Summary,
  options: SafetyOptions,
): Table {
  const { fit, fitPerArea, instances, missionTime, severity, tolerance, selfTest } = options;
  const reportOptions = {
    ...(fit === undefined ? { 'fit-per-area': fitPerArea ?? `${DEFAULTS.fitPerArea} (default)` } : { fit }),
    instances: instances ?? `${DEFAULTS.instances} (default)`,
    'mission-time': missionTime ?? `${DEFAULTS.missionTime} (default)`,
    severity: severity?.toString() ?? `${DEFAULTS.severity} (default)`,
    tolerance,
    'self-test': selfTest,
  };
  const sideFiles = new Map(
    assessments.flatMap(({ inputs }) => inputs).map(({ file, sha256 }) => [file, sha256]),
  );
  const rows: Value[][] = [
    ...entriesOf('version', summary.versions),
    ...entriesOf('run option', { ...summary.options, seed: summary.seed }),
    ...entriesOf('report option', reportOptions),
    ...summary.circuits.flatMap(({ circuit, inputs }) =>
      inputs.map(({ file, sha256 }) => [`SHA-256, circuit ${circuit}`, file, sha256]),
    ),
    ...workloadInputs(summary).map(({ file, sha256 }) => ['SHA-256, workload', file, sha256]),
    ...[...sideFiles].map(([file, sha256]) => ['SHA-256, side file', file, sha256]),
    ...summary.failures.map(({ circuit, error }) => ['circuit that failed', circuit, error]),
    ...summary.warnings.map((warning) => ['warning of the run', null, warning]),
  ];
  return { name: 'Evidence', columns: ['kind', 'name', 'value'], rows };
}

function entriesOf(kind: string, values: object): Value[][] {
  return Object.entries(values)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => [kind, name, typeof value === 'object' ? JSON.stringify(value) : String(value)]);
}
