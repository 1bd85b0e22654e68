import { printable } from '../../base/errors.js';
import { percent } from '../../base/number-text.js';
import { chanceText, methodOf, pairsNote, strongest } from './page/verdict.js';
import { ranked, type WordFigures } from './figures.js';
import type { TransientResult } from './transient.js';
import { type Column, count, formatTable, magnitude } from '../../base/terminal/format.js';
import { folderEnding } from '../../base/terminal/endings.js';

const ROWS = 8;

const WORD: readonly Column<WordFigures>[] = [
  { title: 'wrong word', cell: ({ wrongWord }) => chanceText(wrongWord) },
  { title: 'wrong bits', cell: ({ wrongBits }) => magnitude(wrongBits) },
];

export function formatTransients({ summary, sites, pairs }: TransientResult, out?: string): string {
  const first = (title: string, total: number): string =>
    total > ROWS ? `${title} (first ${ROWS} of ${count(total)})` : title;
  const given = (value: number | null): string => (value === null ? '' : percent(value));
  const linked = strongest(pairs);
  const parts = [
    `${printable(summary.circuit)}: ${printable(methodOf(summary))}`,
    `A transient makes the word wrong with probability ${chanceText(summary.wrongWord)}, on average over the sites.`,
    formatTable(
      [
        { title: first('site', sites.length), cell: ({ site }) => site, isText: true },
        ...WORD,
        { title: 'cone', cell: ({ outputs }) => count(outputs.length) },
      ],
      ranked(sites).slice(0, ROWS),
    ),
    summary.blocks.length > 1 &&
      formatTable(
        [
          { title: first('block', summary.blocks.length), cell: ({ block }) => block, isText: true },
          { title: 'sites', cell: (row) => count(row.sites) },
          ...WORD,
          { title: 'share of wrong words', cell: ({ share }) => percent(share) },
        ],
        summary.blocks.slice(0, ROWS),
      ),
    linked.length > 0 &&
      formatTable(
        [
          { title: 'output x', cell: (pair) => pair.first, isText: true },
          { title: 'output y', cell: (pair) => pair.second, isText: true },
          { title: 'correlation', cell: ({ correlation }) => correlation?.toFixed(3) ?? '' },
          { title: 'both wrong', cell: ({ joint }) => percent(joint.probability, 2) },
          { title: 'x if y', cell: (pair) => given(pair.firstGivenSecond) },
          { title: 'y if x', cell: (pair) => given(pair.secondGivenFirst) },
        ],
        linked.slice(0, ROWS),
      ),
    pairsNote(summary),
    folderEnding(out, 'plots by site and output'),
  ];
  return parts.filter(Boolean).join('\n\n');
}
