import { printable } from '../../base/errors.js';
import { percent } from '../../base/number-text.js';
import { chanceText, methodOf, pairsNote, strongest } from './page/verdict.js';
import {
  ranked,
  type WordFigures,
  type SiteFigures,
  type BlockChances,
  type PairFigures,
} from './figures.js';
import type { TransientResult } from './transient.js';
import { type Column, count, formatTable, magnitude, right, left } from '../../base/terminal/format.js';
import { folderEnding } from '../../base/terminal/endings.js';

const ROWS = 8;

const WORD: readonly Column<WordFigures>[] = [
  right('wrong word', ({ wrongWord }) => chanceText(wrongWord)),
  right('wrong bits', ({ wrongBits }) => magnitude(wrongBits)),
];

export function formatTransients({ summary, sites, pairs }: TransientResult, out?: string): string {
  const first = (title: string, total: number): string =>
    total > ROWS ? `${title} (first ${ROWS} of ${count(total)})` : title;
  const given = (value: number | null): string => (value === null ? '' : percent(value));
  const linked = strongest(pairs);
  const parts = [
    `${printable(summary.circuit)}: ${printable(methodOf(summary))}`,
    `A transient makes the word wrong with probability ${chanceText(summary.wrongWord)}, on average over the sites.`,
    formatTable<SiteFigures>(
      [
        left(first('site', sites.length), ({ site }) => site),
        ...WORD,
        right('cone', ({ outputs }) => count(outputs.length)),
      ],
      ranked(sites).slice(0, ROWS),
    ),
    summary.blocks.length > 1 &&
      formatTable<BlockChances>(
        [
          left(first('block', summary.blocks.length), ({ block }) => block),
          right('sites', (row) => count(row.sites)),
          ...WORD,
          right('share of wrong words', ({ share }) => percent(share)),
        ],
        summary.blocks.slice(0, ROWS),
      ),
    linked.length > 0 &&
      formatTable<PairFigures>(
        [
          left('output x', (pair) => pair.first),
          left('output y', (pair) => pair.second),
          right('correlation', ({ correlation }) => correlation?.toFixed(3) ?? ''),
          right('both wrong', ({ joint }) => percent(joint.probability, 2)),
          right('x if y', (pair) => given(pair.firstGivenSecond)),
          right('y if x', (pair) => given(pair.secondGivenFirst)),
        ],
        linked.slice(0, ROWS),
      ),
    pairsNote(summary),
    folderEnding(out, 'plots by site and output'),
  ];
  return parts.filter(Boolean).join('\n\n');
}
