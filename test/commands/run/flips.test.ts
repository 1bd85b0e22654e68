import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { formatExplanation } from '../../../src/commands/explain/text.js';
import { explain, prove, report, run } from '../../../src/index.js';
import { HALF_ADDER, label, refusal, runWithFaults } from '../../support/circuits.js';
import { scratch } from '../../support/files.js';

const flips = { traces: ['exhaustive'], faultModel: 'flip', op: 'add', signed: false, threads: 1 } as const;

/** The sum is a NAND of two terms, and `spare` is read by nothing. */
const NAND_ADDER = `
INPUT(a)
INPUT(b)
OUTPUT(p[0])
OUTPUT(p[1])
n = NAND(a, b)
x = NAND(a, n)
y = NAND(b, n)
p[0] = NAND(x, y)
c = BUF(n)
p[1] = NOT(c)
spare = OR(a, b)
`;

/** `held` loads only in the setup cycle, and is the result's upper bit; `q` loads a & b in every cycle. */
const REGISTERS = {
  'r.v': `module r(input clk, load, a, b, output [1:0] p);
    wire d;
    \\$_AND_ g (.A(a), .B(b), .Y(d));
    \\$_DFF_P_ q (.C(clk), .D(d), .Q(p[0]));
    \\$_DFFE_PP_ held (.C(clk), .E(load), .D(a), .Q(p[1]));
  endmodule`,
  'r.yaml': `{ sources: [r.v], clock: clk, setup: [{ load: 1 }, { load: 0 }], latency: 2, lanes: [{ a: a, b: b, result: p }] }`,
};

describe('flips, by hand', () => {
  it('in a half adder', async () => {
    const path = scratch({ 'half.bench': HALF_ADDER });
    const { summary, faults } = await runWithFaults({ ...flips, circuits: [path('half.bench')] });
    // The sums are 0, 1, 1, 2. A flipped sum bit is always off by 1, and a flipped carry by 2.
    expect(faults[0]).toMatchObject([
      { site: 'p[0]/Y', stuck: 'flip', errors: 4, med: 1, mred: 3.5 / 4, mse: 1, wed: 1n, ber: 0.5 },
      { site: 'p[1]/Y', stuck: 'flip', errors: 4, med: 2, mred: 7 / 4, mse: 4, wed: 2n, ber: 0.5 },
    ]);
    expect(summary.campaigns[0]).toMatchObject({ fapr: 1, mobe: 1, faults: { total: 2, simulated: 2 } });
  });

  it('where gates mask them, and an inverter joins two', async () => {
    const path = scratch({ 'nand.bench': NAND_ADDER });
    const { faults } = await runWithFaults({ ...flips, circuits: [path('nand.bench')] });
    // Flipping n turns the sums 0, 1, 1, 2 into 2, 2, 2, 1. y = 0 masks x for one pair, and x masks y.
    expect(Object.fromEntries(faults[0].map((f) => [f.site, [f.classSize, f.errors, f.med]]))).toEqual({
      'n/Y': [1, 4, 5 / 4],
      'x/Y': [1, 3, 3 / 4],
      'y/Y': [1, 3, 3 / 4],
      'p[0]/Y': [1, 4, 1],
      'p[1]/Y': [2, 4, 2],
      'spare/Y': [1, 0, 0],
    });
  });

  it('last for a cycle in a gate, and in a flip-flop until it loads', async () => {
    const path = scratch(REGISTERS);
    const out = path('out');
    const { faults } = await runWithFaults({ ...flips, op: 'mul', circuits: [path('r.yaml')], out });
    // g and q are stages of a pipeline, each with one flip.
    expect(faults[0]).toHaveLength(5);
    expect(
      faults[0]
        .filter(({ errors }) => errors > 0)
        .map(label)
        .sort(),
    ).toEqual(['g/Y:flip@2', 'held/Q:flip@1', 'held/Q:flip@2', 'held/Q:flip@3', 'q/Q:flip@3']);
    const sitesOf = async (fault: string) => (await explain(out, fault)).example.path.map(({ site }) => site);
    expect(await sitesOf('g/Y:flip@2')).toEqual(['g/Y', 'q/Q', 'p[0]']);
    expect(await sitesOf('held/Q:flip@1')).toEqual(['held/Q', 'p[1]']);
    expect(formatExplanation(await explain(out, 'q/Q:flip@3'))).toContain('q/Q inverted in cycle 3');
    await expect(explain(out, 'q/Q:flip')).rejects.toEqual(refusal('q/Q:flip@3'));
  });
});

describe('a clocked circuit', () => {
  const campaignOf = async (body: string, design: string) => {
    const path = scratch({
      'c.v': `module c(input clk, rst, valid, input [1:0] a, b, output reg [3:0] p);\n${body}\nendmodule`,
      'c.yaml': `sources: [c.v]\nclock: clk\ntie: { valid: 1 }\nsetup: [{ rst: 1 }, { rst: 0 }]\n${design}`,
    });
    const { summary, faults } = await runWithFaults({
      ...flips,
      op: 'mul',
      collapse: false,
      circuits: [path('c.yaml')],
    });
    return {
      ...summary.campaigns[0],
      flipsAt: (site: string) => faults[0].filter((one) => one.site === site).map(({ stuck }) => stuck),
    };
  };

  it.each(['', 'if (valid)'])(
    'is full if it is a pipeline, so that each flip meets an operation: %j',
    async (enable) => {
      const { fapr, flipsAt } = await campaignOf(
        `reg [1:0] x, y; reg [3:0] q; always @(posedge clk) ${enable} begin x <= a; y <= b; q <= x * y; p <= q; end`,
        'latency: 3',
      );
      expect(['x[0]', 'q[0]', 'p[0]'].map((name) => flipsAt(`${name}_reg/Q`))).toEqual([
        ['flip@2'],
        ['flip@3'],
        ['flip@4'],
      ]);
      if (!enable) expect(fapr).toBe(1);
    },
  );

  it('keeps a flip for each cycle if it works on one operation for several', async () => {
    const { flipsAt } = await campaignOf(
      'reg late; always @(posedge clk) begin late <= !rst && valid && !late; p <= rst ? 0 : p + (late ? (b[0] ? a : 0) : (b[1] ? 2 * a : 0)); end',
      'latency: 2',
    );
    expect(flipsAt('p[1]_reg/Q')).toEqual(['flip@1', 'flip@2', 'flip@3']);
  });
});

describe('a folder of flips', () => {
  it('gets a report in their words, and no credit from stuck-at proofs', async () => {
    const path = scratch({ 'nand.bench': NAND_ADDER, 'some.csv': 'a,b\n0,0\n0,1\n1,1\n' });
    const [circuit, out] = [path('nand.bench'), path('out')];
    await run({ ...flips, traces: [path('some.csv')], circuits: [circuit], out });
    await prove(circuit, { out, op: 'add', signed: false, threads: 1 });
    expect(readFileSync(path('out/proofs.csv'), 'utf8')).toContain('safe');

    const { assessments, warnings } = await report(out, { tolerance: 1n, fit: 7 });
    const { classes, metrics } = assessments[0].classification;
    expect(classes).toMatchObject({
      'proven safe': { faults: 0 },
      'not analysed': { faults: 0 },
      unobserved: { faults: 1 },
      tolerable: { faults: 3 },
      'dangerous undetected': { faults: 3 },
    });
    expect(metrics).toMatchObject({ residualFit: expect.closeTo(4), lfm: null });
    expect(warnings.join()).toContain('about stuck-at faults, not flips');
    for (const { errorRate, effectProbability } of assessments[0].rows)
      expect(effectProbability).toBe(errorRate);
    expect(readFileSync(path('out/fmeca.csv'), 'utf8')).toContain('Transient flip with a worst error');
    expect(readFileSync(path('out/report.html'), 'utf8')).not.toMatch(
      /stuck at|Stuck-at fault|are permanent/,
    );

    expect(await explain(out, 'spare/Y:flip')).toMatchObject({ status: 'unobserved', verdict: null });
    await expect(explain(out, 'n/Y:1')).rejects.toEqual(refusal('It has n/Y:flip'));
    await expect(explain(out, 'n/Y:flip', { table: path('t.npy') })).rejects.toEqual(refusal('permanent'));
    await expect(report(out, { selfTest: 'some.csv' })).rejects.toEqual(refusal('no credit against flips'));
  });

  it.each([{ faults: 'list.csv' }, { pinFaults: 'net' }, { format: 'finjenv', out: 'unused' }] as const)(
    'is refused with %o',
    (options) =>
      expect(run({ ...flips, circuits: ['booth8'], ...options })).rejects.toEqual(
        refusal('--fault-model flip:'),
      ),
  );
});
