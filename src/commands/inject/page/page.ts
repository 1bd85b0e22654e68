// The report on a folder of `inject`.
import { isAdaptive } from '../design.js';
import type { PlacedRate } from '../estimates.js';
import { designIn, type InjectSummary, resultIn } from '../folder.js';
import { confidenceText } from '../../../base/number-text.js';
import { StoredFolder } from '../../../base/store/stored.js';
import type { Page } from '../../../base/page/frame.js';
import { type Content, definitions, fold, note } from '../../../base/page/markup.js';
import { figure } from '../../../base/page/plots/draw.js';
import { type Column, numbers, table, text } from '../../../base/page/table.js';
import { rate, whole } from '../../../base/page/words.js';
import { CELL_PALETTE, drawCells, drawRates, drawRounds } from './plots.js';
import { accuracySentence, costSentence, placeName, rateSentence, worstSentence } from '../words.js';
import { EACH } from '../../plan/choices.js';
import { evidenceSection } from '../../../base/page/evidence.js';
import { answersOf } from '../../../base/page/verdict.js';

/** A longer log starts folded. */
const MOST_OPEN_ROWS = 40;

const PLACE: Column<PlacedRate> = text('faults in', placeName, 'name');
const FOUND: readonly Column<PlacedRate>[] = [
  numbers('injections', ({ injections }) => injections, whole),
  numbers('changed answers', ({ failures }) => failures, whole),
  numbers('SDC-1', ({ estimate }) => estimate, rate),
  numbers('from', ({ low }) => low, rate),
  numbers('to', ({ high }) => high, rate),
];

export async function pageOf(stored: StoredFolder<InjectSummary>): Promise<Page> {
  const { summary, counts } = resultIn(stored);
  const { options } = summary;
  const cells = figure(
    'SDC-1 seen in each bit of each layer.',
    'White squares had no injection. A square with few says little: counts.csv has the numbers.',
    await drawCells(counts, designIn(summary)),
    CELL_PALETTE,
  );
  const cellFigures = options.by === 'layer-bit' && fold('The figures', ratesTable(summary.groups));
  return {
    heading: 'Weight fault report',
    subject: options.model,
    scope: `Faults in the weights of ${options.model}, one at a time. SDC-1 is the share of images whose top class a fault changes, averaged over the faults.`,
    verdict: answersOf({
      'How often does a weight fault change the answer?': [rateSentence(summary), accuracySentence(summary)],
      'Which bits matter?': [worstSentence(summary.bits)],
      'Which layers matter?': [worstSentence(summary.layers)],
      'What did it take?': [costSentence(summary)],
    }),
    sections: [
      ['bits', 'By bit', await ratesSection(summary, 'bit')],
      ['layers', 'By layer', await ratesSection(summary, 'layer')],
      ['cells', 'By layer and bit', [cells, cellFigures]],
      ['iterations', 'Iterations', options.method !== 'exhaustive' && (await roundsSection(summary))],
      ['method', 'Method', methodSection(summary)],
      evidenceSection(summary),
    ],
  };
}

async function ratesSection(
  { options, layers, bits }: InjectSummary,
  axis: 'layer' | 'bit',
): Promise<Content> {
  const rates = axis === 'layer' ? layers : bits;
  const numbering =
    axis === 'bit'
      ? ' Bit 0 is the least significant; in float32, 23 to 30 are the exponent and 31 is the sign.'
      : '';
  return [
    figure(
      `SDC-1 by ${axis}.`,
      `Each line is a ${confidenceText(options.confidence)} interval of its own.${numbering}`,
      await drawRates(rates, axis),
    ),
    !options.by.includes(axis) &&
      options.method !== 'exhaustive' &&
      note(
        `The margin was not asked of each ${axis}, so these intervals can be much wider. For that, run inject with --by ${axis}.`,
      ),
    fold('The figures', ratesTable(rates)),
  ];
}

function ratesTable(rates: readonly PlacedRate[]): Content {
  return table(rates, [PLACE, numbers('faults', ({ population }) => population, whole), ...FOUND]);
}

async function roundsSection({ iterations, options }: InjectSummary): Promise<Content> {
  const log = table(iterations, [
    numbers('round', ({ round }) => round),
    options.by !== 'network' && PLACE,
    numbers('sized for p', ({ p }) => p, rate),
    numbers('and margin', ({ margin }) => margin, rate),
    ...FOUND,
    numbers('margin reached', ({ reached }) => reached, rate),
  ]);
  const caption = `A line for each group; the dashed one is the goal, ±${rate(options.margin)}.`;
  return [
    isAdaptive(options.method) &&
      figure('The margin after each round.', caption, await drawRounds(iterations, options.margin)),
    fold('The log', log, iterations.length <= MOST_OPEN_ROWS),
  ];
}

function methodSection({ options, images }: InjectSummary): Content {
  const { method, margin, by, imagesPerFault, strata } = options;
  return definitions({
    Method: method === 'exhaustive' ? method : `${method}, for ±${rate(margin)}${EACH[by]}`,
    'Images for each fault':
      imagesPerFault === 'all' ? `all ${whole(images)}` : `one of ${whole(images)}, at random`,
    Strata: strata === 'bit' ? 'by bit; only faults that change the bit are drawn' : 'none',
    Scope: 'The intervals are for these images, not for others like them. Biases take no faults.',
  });
}
