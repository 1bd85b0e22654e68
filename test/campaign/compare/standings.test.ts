import { expect, test } from 'vitest';
import { doubtsAboutPicks } from '../../../src/campaign/compare/doubts.js';
import { picksOf } from '../../../src/campaign/compare/picks.js';
import { standingsOf } from '../../../src/campaign/compare/standings.js';

const INT8 = {
  op: 'mul',
  operandBits: [8, 8],
  resultBits: 16,
  signed: true,
  exact: true,
  areaUnit: 'GE',
  inputs: [],
};

function summaryOf(circuits: object[], hardening = 'none', options = {}) {
  const all = circuits.map((one) => ({ ...INT8, area: 10, analysedArea: 1, ...one }));
  const campaigns = all.map((one) => ({ ...one, workload: 'w', hardening }));
  return { circuits: all, campaigns, options: { hardenings: [hardening], ...options } } as never;
}

const ranking = (circuits, rank?) =>
  standingsOf(summaryOf(circuits), rank).map(
    ({ rank, campaign, pareto }) => `${rank} ${circuits[campaign].circuit}${pareto ? '*' : ''}`,
  );

const EXACT = [
  { circuit: 'small', area: 10, risk: 9 },
  { circuit: 'beaten', area: 30, risk: 5 },
  { circuit: 'robust', area: 20, risk: 5 },
];

test('equal figures share a place, and a size ranks without changing the front', () => {
  expect(ranking(EXACT)).toEqual(['1 beaten', '1 robust*', '3 small*']);
  expect(ranking(EXACT, 'area')).toEqual(['1 small*', '2 robust*', '3 beaten']);
});

const library = (sha256: string) => ({ areaUnit: 'lib', inputs: [{ file: 'cells.lib', sha256 }] });

test.each([{ op: 'add' }, { operandBits: [8, 4] }, { signed: false }, { resultBits: 8 }, library('aa')])(
  'a circuit with %o is of another kind, and beats none of these',
  (difference) => {
    const circuits = [...EXACT, { circuit: 'other', area: 1, risk: 1, ...difference }];
    expect(ranking(circuits)).toEqual(['1 beaten', '1 robust*', '3 small*', '1 other']);
    expect(picksOf(summaryOf(circuits)).map(({ circuit }) => circuit)).toEqual(['beaten', 'other']);
  },
);

test('lanes and a wider result make no other kind, but another cell library does', () => {
  expect(ranking([EXACT[0], { circuit: 'wide', area: 20, risk: 1, lanes: 2, resultBits: 32 }])).toEqual([
    '1 wide*',
    '2 small*',
  ]);
  const mapped = ['aa', 'bb', 'aa'].map((hash, at) => ({ circuit: `m${at}`, risk: at, ...library(hash) }));
  expect(ranking(mapped)).toEqual(['1 m0*', '2 m2', '1 m1']);
});

const INEXACT = [
  { circuit: 'noise', area: 1, risk: 1, exact: false, unrelated: 'Why.', ownError: { wmed: 900 } },
  { circuit: 'rough', area: 5, risk: 2, exact: false, ownError: { wmed: 7 } },
  { circuit: 'rougher', area: 5, risk: 3, exact: false, ownError: { wmed: 8 } },
  // It is right on this workload only.
  { circuit: 'lucky', area: 9, risk: 4, exact: false, ownError: { wmed: 0 } },
];

test('an inexact circuit ranks after the exact ones, and pushes none off the front', () => {
  expect(ranking([...INEXACT, EXACT[0]])).toEqual([
    '1 small*',
    '2 rough*',
    '3 rougher',
    '4 lucky*',
    '5 noise',
  ]);
  expect(picksOf(summaryOf(INEXACT))).toEqual([]);
});

test('the pick names those within 1%, and needs a campaign without hardening', () => {
  const circuits = [101.5, 100, 101].map((risk) => ({ circuit: `c${risk}`, risk }));
  expect(picksOf(summaryOf([...circuits, INEXACT[1]]))).toEqual([
    { kind: '8 x 8 signed, area in GE', workload: 'w', circuit: 'c100', risk: 100, tied: ['c101'] },
  ]);
  expect(picksOf(summaryOf(circuits, 'fap'))).toEqual([]);
  expect(doubtsAboutPicks(summaryOf(circuits, 'fap')).join()).toContain('add none to --harden');
});

test('an approximate circuit gets the whole command that judges it, and a partial run its share', () => {
  const circuits = [{ ...INEXACT[1], circuit: "my $mul's.v", analysedArea: 0.25 }];
  const text = doubtsAboutPicks(summaryOf(circuits, 'none', { top: 'm', parameters: { W: '8' } })).join(' ');
  expect(text).toContain(`faultmeter impact 'my $mul'\\''s.v' --top m -P 'W=8' --model`);
  expect(text).toContain('25.0% of my');
});
