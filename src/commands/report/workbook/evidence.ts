import { workloadInputs } from '../../../campaign/results/impact.js';
import { DEFAULTS } from '../safety/options.js';
import type { Study } from '../study.js';
import type { Sheet } from './files.js';

/** What it takes to get the same figures again. */
export function evidenceSheet({ assessments, summary, options }: Study): Sheet {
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
  const rows = [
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
  return { name: 'Evidence', rows: rows.map(([kind, name, value]) => ({ kind, name, value })) };
}

function entriesOf(kind: string, values: object): string[][] {
  return Object.entries(values)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => [kind, name, typeof value === 'object' ? JSON.stringify(value) : String(value)]);
}
