import type { PlacedRate } from './estimates.js';
import type { InjectSummary } from './folder.js';
import type { Iteration } from './rounds.js';
import { printable } from '../../base/errors.js';
import { accuracySentence, costSentence, rateSentence, worstSentence } from './words.js';
import { rate } from '../../base/page/words.js';
import { type Column, count, formatTable } from '../../base/terminal/format.js';
import { placeColumns } from '../plan/text.js';
import { folderEnding } from '../../base/terminal/endings.js';

const FOUND: readonly Column<PlacedRate>[] = [
  { title: 'injections', cell: ({ injections }) => count(injections) },
  { title: 'SDC-1', cell: ({ estimate }) => rate(estimate) },
  { title: 'from', cell: ({ low }) => rate(low) },
  { title: 'to', cell: ({ high }) => rate(high) },
];

const ROUND: readonly Column<Iteration>[] = [
  { title: 'round', cell: ({ round }) => String(round) },
  { title: 'sized for', cell: ({ margin }) => `±${rate(margin ?? 0)}` },
  ...FOUND,
  { title: 'reached', cell: ({ reached }) => `±${rate(reached)}` },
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
