// The options of `transient`.
import { METHODS } from '../../commands/transient/choices.js';
import type { TransientOptions } from '../../commands/transient/transient.js';
import { DESIGN, signals, swap } from './circuits.js';
import { confidence, EXECUTOR, out, replace, seed } from '../../base/options/common.js';
import { choice, type Declared, group, option, toggle } from '../../base/options/option.js';
import {
  atCommas,
  commaList,
  listOf,
  shape,
  text,
  textOrNumber,
  type Value,
  wholeNumber,
} from '../../base/options/values.js';

type Probability = NonNullable<TransientOptions['probabilities']>[number];
type Correlation = NonNullable<TransientOptions['correlations']>[number];

const probability = shape<Probability>({ input: text, probability: textOrNumber }, 'input');
const DECIMAL_COMMA = /(^|[,=])\s*0,\d+%?\s*(,|$)/;

const probabilities = listOf<Probability>(
  '[INPUT=]PROBABILITY or { input, probability }, and write decimals with a point',
  {
    ...probability,
    read(given) {
      const item = textOrNumber.read(given);
      if (item === undefined) return probability.read(given);
      const [, input, share] = /^(?:(.*?)\s*=)?([^=]*)$/s.exec(item) as string[];
      return { input, probability: share };
    },
  },
  (text) => (DECIMAL_COMMA.test(text) ? [undefined] : atCommas(text)),
);

const correlation = shape<Correlation>({ input: text, other: text, correlation: textOrNumber });

const correlations = listOf<Correlation>('INPUT,INPUT=COEFFICIENT or { input, other, correlation }', {
  ...correlation,
  read(given) {
    const [, input, other, coefficient] = /^([^,]+),([^,]+)=([^=]+)$/.exec(text.read(given) ?? '') ?? [];
    return input
      ? { input: input.trim(), other: other.trim(), correlation: coefficient }
      : correlation.read(given);
  },
});

/** A flat list could mean one group or several. */
const sitesAtOnce: Value<string[]> = {
  ...commaList,
  read: (given) => (Array.isArray(given) ? commaList.read(given) : undefined),
};

export const TRANSIENT = {
  ...group('Method:', {
    method: choice('--method <method>', 'simulate vectors, or propagate probabilities', METHODS, 'simulate'),
    depth: option(
      '--depth <n>',
      'for cep: follow correlations over this many gates (default: 2)',
      wholeNumber(0),
    ),
  }),
  ...group('Inputs:', {
    trace: option(
      '--trace <trace>',
      'a workload as for run, or a CSV or VCD file with each input by name (default: random)',
      text,
    ),
    probabilities: option(
      '--probability <list>',
      'that inputs are 1, as in 0.3 for all, or a=0.1,b[7]=25%',
      probabilities,
    ),
    correlations: option(
      '--correlation <x,y=r>',
      'of two input bits, as in a[7],a[6]=0.8; may be repeated',
      correlations,
    ),
    statistics: option(
      '--statistics <file>',
      'the same from CSV with the columns input,probability[,other,correlation]',
      text,
    ),
    signals,
    scope: option('--scope <path>', 'for a VCD file with inputs by name: the instance that has them', text),
    pairs: option('--pairs <n>', 'keep only the n most frequent rows of the trace', wholeNumber(1)),
    swap,
    seed: seed('random vectors'),
    confidence,
  }),
  ...group('Sites and outputs:', {
    sites: option('--sites <list>', 'strike only these, with commas; * stands for any text', commaList),
    together: option(
      '--together <list>',
      'strike these sites at once; may be repeated',
      listOf('a list of lists of sites', sitesAtOnce, (text) => [atCommas(text)]),
    ),
    only: option('--only <paths>', 'only the sites in these instances', commaList),
    exclude: option('--exclude <paths>', 'all but the sites in these instances', commaList),
    flipFlops: toggle('--flip-flops', 'strike the outputs of flip-flops too'),
    decompose: toggle('--decompose', 'split wider cells into two-input gates, each of which is a site'),
    outputs: option(
      '--outputs <list>',
      'the ports, slices or bits that form the word (default: all)',
      commaList,
    ),
    paired: option(
      '--paired <n>',
      'give joint probabilities for up to n outputs (default: 256)',
      wholeNumber(0),
    ),
  }),
  ...DESIGN,
  out: out('dir', 'transients.csv, the totals and summary.json'),
  ...EXECUTOR,
  replace,
} satisfies Declared<TransientOptions>;
