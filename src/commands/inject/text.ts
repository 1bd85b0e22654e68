import type { PlacedRate } from './estimates.js';
import type { InjectSummary } from './folder.js';
import type { Iteration } from './rounds.js';
import { printable } from '../../base/errors.js';
import { accuracySentence, costSentence, rateSentence, worstSentence } from './words.js';
import { rate } from '../../base/page/words.js';
import { type Column, count, formatTable, right } from '../../base/terminal/format.js';
import { placeColumns } from '../plan/text.js';
import { folderEnding } from '../../base/terminal/endings.js';

const FOUND: readonly Column<PlacedRate>[] = [
  right('injections', ({ injections }) => count(injections)),
  right('SDC-1', ({ estimate }) => rate(estimate)),
  right('from', ({ low }) => rate(low)),
  right('to', ({ high }) => rate(high)),
];

const ROUND: readonly Column<Iteration>[] = [
  right('round', ({ round }) => String(round)),
  right('sized for', ({ margin }) => `±${rate(margin ?? 0)}`),
  ...FOUND,
  right('reached', ({ reached }) => `±${rate(reached)}`),
];

export function formatInjections(summary: InjectSummary, out?: string): string {
  const { options, iterations, layers, groups } = summary;
  // Hundreds of rows are for the files.
  const rows = options.by === 'layer-bit' ? layers : groups;
  const table =
    options.by === 'network'
      ? iterations.length > 1 && formatTable(ROUND, iterations)
      : formatTable([...placeColumns(rows), ...FOUND], rows);
  const sentences = [
    rateSentence(summary),
    worstSentence(summary.bits),
    costSentence(summary),
    accuracySentence(summary),
  ].flatMap((sentence) => (sentence ? [printable(sentence)] : []));
  return [...(table ? [table, ''] : []), ...sentences, '', folderEnding(out, 'plots by layer and bit')].join(
    '\n',
  );
}
