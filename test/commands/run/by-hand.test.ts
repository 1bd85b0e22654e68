// A half adder on three of its four inputs, worked out on paper.
//
//   a b  W   G        N = 3, M = 10, B = 2
//   0 0  5   0
//   0 1  3   1
//   1 1  2   2
import { beforeAll, describe, expect, it } from 'vitest';
import { HALF_ADDER, label, runWithFaults } from '../../support/circuits.js';
import { scratch } from '../../support/files.js';

const path = scratch({ 'half.bench': HALF_ADDER, 'trace.csv': 'a,b,count\n1,1,2\n0,0,5\n0,1,3\n' });
const campaign = async (options = {}) => {
  const study = { circuits: [path('half.bench')], traces: [path('trace.csv')], signed: false, op: 'mul' };
  const { summary, faults } = await runWithFaults({ ...study, ...options });
  return {
    summary,
    ...summary.campaigns[0],
    by: Object.fromEntries(faults[0].map((row) => [label(row), row])),
  };
};
const near = (value: number) => expect.closeTo(value, 12);

describe('the half adder', () => {
  let plain: Awaited<ReturnType<typeof campaign>>;
  beforeAll(async () => void (plain = await campaign()));

  it('has 14 classes of its 20 faults', () => {
    // Each gate's output joins its port, and the AND's inputs stuck at 0 join its output.
    expect(plain.faults).toEqual({ total: 20, simulated: 14 });
    const joined = Object.values(plain.by).filter(({ classSize }) => classSize > 1);
    expect(joined.map((row) => [label(row), row.classSize])).toEqual([
      ['p[0]:0', 2],
      ['p[0]:1', 2],
      ['p[1]:0', 4],
      ['p[1]:1', 2],
    ]);
  });

  it('has these errors for each fault', () => {
    // ED on the three pairs.
    const distances = {
      'a:0': [0, 0, 1],
      'a:1': [1, 1, 0],
      'b:0': [0, 1, 1],
      'b:1': [1, 0, 0],
      'p[0]/I1:0': [0, 0, 1],
      'p[0]/I1:1': [1, 1, 0],
      'p[0]/I2:0': [0, 1, 1],
      'p[0]/I2:1': [1, 0, 0],
      'p[1]/I1:1': [0, 2, 0],
      'p[1]/I2:1': [0, 0, 0],
      'p[0]:0': [0, 1, 0],
      'p[0]:1': [1, 0, 1],
      'p[1]:0': [0, 0, 2],
      'p[1]:1': [2, 2, 0],
    };
    expect(Object.keys(plain.by)).toEqual(Object.keys(distances));
    for (const [fault, [x, y, z]] of Object.entries(distances)) {
      expect(plain.by[fault], fault).toMatchObject({
        med: near((x + y + z) / 3),
        wmed: near((5 * x + 3 * y + 2 * z) / 10),
        mred: near((x + y + z / 2) / 3),
        mse: near((x * x + y * y + z * z) / 3),
      });
    }
  });

  it('has these other figures', () => {
    // a:1 gives 1, 2, 2: 01 for 00 is one wrong bit, 10 for 01 is two. The first of two worst pairs wins.
    expect(plain.by['a:1']).toMatchObject({
      errors: 2,
      wed: 1n,
      worst: [0n, 0n],
      fsl: 0,
      errorRate: 0.8,
      ber: 0.55,
    });
    expect(plain.by['p[1]:0']).toMatchObject({
      errors: 1,
      wed: 2n,
      worst: [1n, 1n],
      fsl: 1,
      errorRate: 0.2,
      ber: 0.1,
    });
    expect(plain.by['p[1]/I2:1']).toMatchObject({ errors: 0, wed: 0n, worst: [], fsl: null, fsb: 0, ber: 0 });
  });

  it('has these severity bins', () => {
    // 3 MED is 0 once, 1 five times, 2 seven times and 4 once: Q1 = 1, Q2 = Q3 = 2, Q4 = 4.
    expect(plain.distributions.fsb).toEqual([1, 5, 7, 0, 1]);
    expect(plain.distributions.fsl).toEqual([10, 3]);
    expect(plain.distributions.med).toMatchObject({
      min: 0,
      q1: 1 / 3,
      median: 2 / 3,
      max: 4 / 3,
      mean: near(23 / 42),
    });
  });

  it('has these rates', () => {
    // Wrong operations, in the order above: 2 8 5 5 2 8 5 5 3 0 3 7 2 8, which is 63; by class size, 87.
    // Wrong bits: 4 11 7 5 2 8 5 5 3 0 3 7 2 8, which is 70; by class size, 94.
    expect(plain).toMatchObject({
      pairs: 3,
      operations: 10,
      fapr: 13 / 14,
      mobe: near(140 / 63),
      correctPerBillion: expect.closeTo(550_000_000, 3),
      ber: near(70 / 280),
      allFaults: { fapr: 19 / 20, mobe: near(200 / 87), ber: near(94 / 400) },
    });
  });

  it('gives allFaults again without collapsing', async () => {
    const apart = await campaign({ collapse: false });
    expect(apart.faults).toEqual({ total: 20, simulated: 20 });
    expect(apart).toMatchObject({ ...plain.allFaults });
  });

  it('has the other two relative errors', async () => {
    // p[1]:1 gives 2, 3, 2.
    expect((await campaign({ red: 'symmetric' })).by['p[1]:1'].mred).toEqual(near((4 / 2 + 4 / 4) / 3));
    expect((await campaign({ red: 'skip-zero' })).by['p[1]:1'].mred).toEqual(near(2 / 2));
  });

  it.each([
    // Of 2, 3, 2, software keeps:
    ['fap', { errors: 2, med: 1, ber: 0.4 }, 0], // 2, 0, 2
    ['clamp', { errors: 2, med: 1, ber: 0.55 }, 0], // 2, 2, 2
    ['fap:1..1', { errors: 2, med: 1, ber: 0.25 }, 1], // 0, 0, 0
    ['sign-extend:1', { errors: 1, med: 2 / 3, ber: 0.1 }, 1], // 0, 1, 0
  ])('is hardened by %s', async (hardening, figures, spoiledPairs) => {
    const hardened = await campaign({ hardenings: [hardening] });
    expect(hardened.by['p[1]:1']).toMatchObject(figures);
    expect(hardened.spoiledOperations).toBe(2 * spoiledPairs);
    // A silent fault is charged with what the hardening spoils, and the user is told.
    expect(hardened.by['p[1]/I2:1'].errors).toBe(spoiledPairs);
    expect(hardened.summary.warnings.filter((text) => text.includes('spoils 2 of 10'))).toHaveLength(
      spoiledPairs,
    );
  });

  // p[1]:1 gives 2, 3, 2; p[0]:1 gives 1, 1, 3; a:1 gives 1, 2, 2. That is 8 + 7 + 8 wrong operations of 30.
  const faults = scratch({ list: 'site,stuck\np[1],1\np[0],1\na,1\n' })('list');

  it.each([
    // 2, 0, 2; 1, 1, 0; 1, 2, 2.
    [
      'fap',
      {
        reduced: 3 / 23,
        worse: 2 / 23,
        unchanged: 18 / 23,
        corrected: 0,
        falseAlarms: 0,
        energyOverhead: near(119.3 / 165.6),
      },
    ],
    // 0, 1, 0; 1, 1, 1; 1, 0, 0. Of the 7 right operations, 4 are spoilt.
    [
      'sign-extend:1',
      { corrected: 8 / 23, unchanged: 15 / 23, falseAlarms: 4 / 7, energyOverhead: near(182.6 / 165.6) },
    ],
    // Parity sees every error but those of 2.
    ['residue:2', { detected: 15 / 23, unchanged: 8 / 23, falseAlarms: 0 }],
  ])('has these outcomes under %s', async (hardening, effect) => {
    expect((await campaign({ hardenings: [hardening], faults, op: 'add' })).effect).toMatchObject(effect);
  });

  it('has its carry for an alarm', async () => {
    const design = scratch({ 'd.yaml': `sources: ${path('half.bench')}\nalarms: ["p[1]"]` })('d.yaml');
    const { by, effect, summary } = await campaign({
      circuits: [design],
      hardenings: ['alarms'],
      faults,
      energy: { multiply: 1 },
    });
    // The result is now 0, 1, 0, and the last operation always has the alarm.
    expect(by['p[0]:1']).toMatchObject({
      errorRate: 0.7,
      raw: { errors: 2, wed: 1n },
      detection: { undetectedRate: 0.5, undetectedWed: 1n, undetectedWmed: 0.5, alarmRate: 0.2 },
    });
    expect(by['p[1]:1'].detection).toEqual({
      undetectedRate: 0,
      undetectedWed: 0n,
      undetectedWmed: 0,
      alarmRate: 1,
    });
    expect(effect).toMatchObject({ detected: 5 / 15, falseAlarms: 12 / 15, energyOverhead: 0 });
    expect(summary.warnings.at(-1)).toContain('flags 2 of 10');
  });

  it('is a poor multiplier', async () => {
    // The products are 0, 0, 1.
    expect(plain.ownError).toEqual({
      med: 2 / 3,
      wmed: 0.5,
      mred: 2 / 3,
      mse: 2 / 3,
      wed: '1',
      errorRate: 0.5,
    });
    const total = await campaign({ golden: 'exact', red: 'skip-zero' });
    expect(total.by['p[1]:1']).toMatchObject({ med: (2 + 3 + 1) / 3, mred: 1, wed: 3n, errorRate: 1 });
    expect(total.by['p[1]/I2:1']).toMatchObject({ med: 2 / 3, errorRate: 0.5 });
  });
});
