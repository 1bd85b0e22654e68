// What `prove` and `selftest` print.
import { join } from 'node:path';
import { printable } from '../../base/errors.js';
import { percent } from '../../base/number-text.js';
import type { ProofSummary } from './prove.js';
import type { Gap, SelftestSummary } from '../selftest/selftest.js';
import type { Count } from './classes.js';
import { count, formatTable } from '../../base/terminal/format.js';
import { traceEnding } from '../../base/terminal/endings.js';

export function formatProofs(summary: ProofSummary, out?: string): string {
  const table = formatCounts(summary.total, [
    ['testable', summary.testable, 'some operands expose them'],
    ['safe', summary.safe, 'proven: no operands do, in any lane or from any power-up state'],
    ['unknown', summary.unknown, UNKNOWN],
  ]);
  const ending =
    out === undefined
      ? 'Add --out DIR to keep every verdict.'
      : `Wrote ${printable(join(out, 'proofs.csv'))}. In the folder of a run, the next "faultmeter report" uses it.`;
  return `${table}\n\n${ending}`;
}

const UNKNOWN = 'not settled in time, and so not safe; raise --time-limit and --sat-timeout';

type CountRow = readonly [name: string, count: Count, meaning: string];

function formatCounts(total: Count, rows: readonly CountRow[]): string {
  return formatTable<CountRow>(
    [
      { title: '', cell: ([name]) => name, isText: true },
      { title: 'classes', cell: ([, { classes }]) => count(classes) },
      { title: 'faults', cell: ([, { faults }]) => count(faults) },
      { title: 'share', cell: ([, { faults }]) => percent(faults / total.faults) },
      { title: '', cell: ([, { classes }, meaning]) => (classes > 0 ? meaning : ''), isText: true },
    ],
    rows,
  );
}

const MEANINGS: Readonly<Record<Gap, string>> = {
  safe: 'not covered: proven that nothing exposes them',
  unknown: `not covered: ${UNKNOWN}`,
  output: 'not covered: change only outputs without a role',
  'power-up': 'not covered: exposed only if flip-flops do not start at their initial values',
  pairing: 'not covered: need operands in several lanes at once, which "prove" gives',
};

export function formatSelftest(
  { pairs, total, covered, gaps, uncovered }: SelftestSummary,
  out?: string,
): string {
  const rows = Object.entries(gaps)
    .map(([gap, count]): CountRow => [gap, count, MEANINGS[gap as Gap]])
    .filter(([, { classes }]) => classes > 0);
  const table = formatCounts(total, [
    ['covered', covered, 'change a result or an alarm on this trace'],
    ...rows,
  ]);
  const ending = traceEnding(out, `${count(pairs)} ${pairs === 1 ? 'pair' : 'pairs'}`);
  const hint = uncovered.length > 0 ? '\n--json names each class that is not covered.' : '';
  return `${table}${hint}\n\n${ending}`;
}
