import { writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { sha256 } from '../../../../src/base/io/files.js';
import { PROOFS_FORMAT } from '../../../../src/commands/prove/file.js';
import { circuitHash } from '../../../../src/campaign/results/circuit.js';
import { openResults } from '../../../../src/campaign/results/read.js';
import type { Assessment } from '../../../../src/commands/report/safety/assessment.js';
import { assessed, OPTIONS, rounded, simulated } from './support.js';

const fitsOf = ({ classification }: Assessment) =>
  rounded(
    Object.fromEntries(
      Object.entries(classification?.classes ?? {}).flatMap(([name, { fit }]) =>
        fit > 0 ? [[name, fit]] : [],
      ),
    ),
  );

/** Puts proofs of these `site,stuck` into the folder, for its first circuit. */
async function proveSafe(folder: string, faults: string[], hash?: string) {
  const results = await openResults(folder);
  const csv = ['site,stuck,verdict', ...faults.map((fault) => `${fault},safe`)].join('\n');
  const record = {
    format: PROOFS_FORMAT,
    circuitHash: hash ?? circuitHash(await results.circuit(results.summary.campaigns[0])),
    pinFaults: 'pin',
    proofsHash: sha256(csv),
    aliases: [],
  };
  writeFileSync(`${folder}/proofs.csv`, csv);
  writeFileSync(`${folder}/proofs.json`, JSON.stringify(record));
}

describe('the adder', () => {
  const options = { ...OPTIONS, tolerance: 1n };

  it('counts unobserved faults against the metrics', async () => {
    const { first } = await assessed(await simulated(), options);
    expect(fitsOf(first)).toEqual({
      unobserved: 3 + 1.5,
      tolerable: 15 + 9,
      'dangerous undetected': 7.5 + 6,
    });
    expect(rounded(first.classification)).toMatchObject(
      rounded({
        metrics: { diagnosticCoverage: 0, residualFit: 18, spfm: 24 / 42, lfm: 24 / 28.5 },
        bestCase: { residualFit: 13.5, spfm: 28.5 / 42, lfm: 1 },
        selfTest: null,
      }) as object,
    );
    expect(rounded(first.protection.map(({ residualShare }) => residualShare))).toEqual(
      rounded([9 / 18, 6 / 18, 3 / 18]),
    );
  });

  it('credits a self-test apart', async () => {
    // 0 + 0 exposes low/s/I2 stuck at 1 (3 FIT), high/n/Y at 0 (1.5), and two faults of p[1] (1.5 each).
    const path = await simulated({ 'test.csv': 'a,b\n0,0\n' }, (at) => ({
      traces: [at('trace.csv'), at('test.csv')],
    }));
    const { first } = await assessed(path, { ...options, selfTest: 'test.csv' });
    expect(first.classification?.metrics.residualFit).toBeCloseTo(18);
    expect(rounded(first.classification?.selfTest)).toMatchObject(
      rounded({ coverage: 7.5 / 18, metrics: { residualFit: 10.5, spfm: 31.5 / 42 } }) as object,
    );
    expect(first.rows.find(({ block }) => block === 'high')?.selfTested).toBeCloseTo(1 / 5);
  });

  it('believes a simulated error before a proof, and no proof of another circuit', async () => {
    const path = await simulated();
    await proveSafe(path('out'), ['low/s/I2,1', 'high/n/Y,0']);
    expect(fitsOf((await assessed(path, options)).first)).toMatchObject({
      latent: 3,
      unobserved: 1.5,
    });
    await proveSafe(path('out'), ['low/s/I2,1'], 'other');
    const { first, warnings } = await assessed(path, options);
    expect(fitsOf(first)).not.toHaveProperty('latent');
    expect(warnings).toEqual([expect.stringContaining('are not used for')]);
  });

  it('judges errors after hardening, and exposure before it', async () => {
    // Clamping to 1..2 turns 0 into 1, and 3 into 2. Every error of `low` is one of those.
    const path = await simulated({}, () => ({ hardenings: ['clamp', 'fap:0..1'] }));
    const [clamped, pruned] = (await assessed(path, options)).all;
    expect(clamped.blocks.find(({ block }) => block === 'low')?.effects).toMatchObject({
      corrected: 5,
      unobserved: 1,
    });
    // Nothing flags what it corrects, nor the errors of 2 that it brings within the tolerance.
    expect(fitsOf(clamped)).toEqual({ unobserved: 4.5, latent: 37.5 });
    // Pruning turns the right result 2 into 0.
    expect(pruned.classification).toBeNull();
    expect(pruned.caveats).toContainEqual(expect.stringContaining('without any fault'));
  });
});

describe('a gate that a copy checks', () => {
  // Each AND has 4 FIT, the buffer 3 and the XOR 6. The faults of y are all flagged, and those of the buffer never.
  // The checker's change no result. All raise an alarm, but for error/Y stuck at 0.
  const BENCH = `
INPUT(a)
INPUT(b)
OUTPUT(p)
OUTPUT(error)
y = AND(a, b)
p = BUF(y)
copy = AND(a, b)
error = XOR(y, copy)
`;
  const checked = async (mechanisms: string, trace = 'a,b\n0,0\n0,1\n1,0\n1,1\n') => {
    const design = `sources: [and.bench]\nlanes: [{ a: a, b: b, result: p }]\nalarms: [error]\n${mechanisms}`;
    const files = {
      'and.bench': BENCH,
      'and.yaml': design,
      'trace.csv': trace,
      'test.csv': 'a,b\n0,1\n1,0\n',
    };
    const path = await simulated(files, (at) => ({
      circuits: [at('and.yaml')],
      traces: [at('trace.csv'), at('test.csv')],
      op: 'mul',
      hardenings: ['alarms', 'none'],
    }));
    await proveSafe(path('out'), ['error/Y,0']);
    return (await assessed(path, { fit: 17, tolerance: 0n, selfTest: 'test.csv' })).all;
  };

  it.each(['mechanisms: [copy, error]', ''])(
    'has the metrics worked out by hand, with %j',
    async (mechanisms) => {
      const [watched, ignored] = await checked(mechanisms);
      expect(fitsOf(watched)).toEqual({
        latent: 1,
        unobserved: 9,
        'dangerous detected': 4,
        'dangerous undetected': 3,
      });
      expect(rounded(watched.classification?.metrics)).toEqual(
        rounded({ diagnosticCoverage: 4 / 7, residualFit: 3, latentFit: 1, spfm: 14 / 17, lfm: 13 / 14 }),
      );
      // Of the four pairs, y's faults spoil 1 + 1 + 1 + 1 + 1 + 3, and the buffer's 1 + 3 + 1 + 3.
      expect(watched.rows[0]).toMatchObject({
        block: '(top)',
        detected: expect.closeTo((8 * (4 / 6)) / (8 * (4 / 6) + 8 * (3 / 4))),
      });
      expect(rounded(ignored.classification?.metrics)).toEqual(
        rounded({ diagnosticCoverage: 0, residualFit: 7, latentFit: 10, spfm: 10 / 17, lfm: 0 }),
      );
    },
  );

  it('has latent faults that only a self-test reveals', async () => {
    // On 1 · 1, the checker's 5 faults at 1 before the XOR stay silent, and so does its output at 0: 5 FIT.
    // So do the faults at 1 of y and the buffer, which for all that is known may be masked: 3.5 FIT.
    const [{ classification }] = await checked('', 'a,b\n1,1\n');
    expect(classification?.metrics.latentFit).toBeCloseTo(8.5);
    expect(classification?.selfTest?.metrics.latentFit).toBeCloseTo(1);
  });
});
