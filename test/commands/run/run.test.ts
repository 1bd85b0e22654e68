import { describe, expect, it } from 'vitest';
import { type Progress, run, synth } from '../../../src/index.js';
import { runWithFaults } from '../../support/circuits.js';
import { contentsOf, fixture, litterIn, scratch } from '../../support/files.js';
import { times } from '../../support/random.js';

const bus = (kind: string, name: string, width: number) => times(width, (bit) => `${kind}(${name}[${bit}])`);

describe('a run', () => {
  it('has its campaigns in the order of the arguments, and reports its progress', async () => {
    const progress: Progress[] = [];
    const { campaigns } = await run({
      circuits: ['nvdla-int8', 'booth8'],
      traces: ['random:4', 'lenet5'],
      hardenings: ['fap', 'none'],
      onProgress: (step) => progress.push(step),
    });
    expect(
      campaigns.map(({ circuit, workload, hardening }) => `${circuit} ${workload} ${hardening}`),
    ).toEqual(
      ['nvdla-int8', 'booth8'].flatMap((c) =>
        ['random:4', 'lenet5'].flatMap((w) => [`${c} ${w} fap`, `${c} ${w} none`]),
      ),
    );
    expect(campaigns[4].bounds).toEqual({ low: '-56', high: '64' });
    expect(campaigns[6]).toMatchObject({ pairs: 4706, operations: 588_000, faultsFile: null });
    const done = progress.filter(({ stage }) => stage === 'simulate').map((step) => step.done);
    expect(done).toEqual(done.toSorted((x, y) => x - y));
    expect([done[0], done.at(-1)]).toEqual([0, expect.closeTo(1)]);
  });

  it('writes the same bytes on any number of threads, and beside any other hardening', async () => {
    const path = scratch();
    const study = { circuits: ['dadda32-cla'], traces: ['random:32:300'] };
    const { tasks } = await run({ ...study, hardenings: ['none', 'fap'], threads: 1, out: path('one') });
    await run({ ...study, hardenings: ['none', 'fap'], threads: 3, out: path('three') });
    await run({ ...study, hardenings: ['sign-extend', 'none'], out: path('other') });
    expect(tasks.total).toBeGreaterThanOrEqual(3);
    expect(contentsOf(path('three'))).toEqual(contentsOf(path('one')));
    const file = 'dadda32-cla+random_32_300+none.csv';
    expect(contentsOf(path('other/faults'))[file]).toBe(contentsOf(path('one/faults'))[file]);
  });

  it('weights by class size to the very figures of --no-collapse', async () => {
    const study = { circuits: ['booth8'], traces: ['resnet20'], hardenings: ['none', 'clamp:-99..99'] };
    const [collapsed, apart] = [await run(study), await run({ ...study, collapse: false })];
    expect(apart.campaigns).toMatchObject(collapsed.campaigns.map(({ allFaults }) => allFaults));
  });

  it('keeps the most frequent pairs, and swaps operands', async () => {
    const path = scratch({ 'ab.csv': '3,-7,6\n1,2,1\n100,5,3\n', 'ba.csv': '-7,3,6\n5,100,3\n' });
    const kept = await runWithFaults({
      circuits: ['booth8'],
      traces: [path('ab.csv')],
      pairs: 2,
      swap: true,
    });
    expect(kept.summary.campaigns[0]).toMatchObject({ pairs: 2, operations: 9, coverage: 0.9 });
    expect(kept.faults).toEqual(
      (await runWithFaults({ circuits: ['booth8'], traces: [path('ba.csv')] })).faults,
    );
  });

  it('warns of a wrong product that the trace lacks, and goes on', async () => {
    const { campaigns, warnings } = await run({
      circuits: [fixture('wrong-at-corner.v')],
      traces: ['random:4'],
    });
    expect(campaigns[0].exact).toBe(false);
    expect(warnings).toEqual([expect.stringContaining('-128 x -128 gives -16384, not 16384')]);
  });

  it('finds a wrong product that only the trace has', async () => {
    const path = scratch({
      'm.v':
        'module m (input [11:0] a, b, output [23:0] p); assign p = a * b ^ (a == 1234 && b == 567); endmodule',
      't.csv': 'a,b\n1234,567\n',
    });
    const { circuits, campaigns, warnings } = await run({
      circuits: [path('m.v')],
      traces: ['random:4', path('t.csv')],
    });
    expect([circuits[0].exact, ...campaigns.map(({ exact }) => exact)]).toEqual([true, true, false]);
    expect(warnings).toEqual([expect.stringContaining('1234 x 567 gives 699679, not 699678')]);
  });

  it('drives all inputs of a circuit of another shape, and reads all outputs as one word', async () => {
    const path = scratch({ 'c.bench': 'INPUT(x)\nINPUT(y)\nINPUT(z)\nOUTPUT(z)\nOUTPUT(x)\n' });
    const { summary, faults } = await runWithFaults({ circuits: [path('c.bench')], traces: ['exhaustive'] });
    expect(summary.campaigns[0]).toMatchObject({ pairs: 8, exact: null });
    expect(
      faults[0].filter(({ stuck }) => stuck === 0).map(({ site, wed, worst }) => [site, wed, worst]),
    ).toEqual([
      ['y', 0n, []],
      ['z/PO', 1n, [4n]],
      ['x/PO', 2n, [1n]],
    ]);
    await expect(run({ circuits: [path('c.bench')], traces: ['lenet5'] })).rejects.toThrow('design file');
  });

  it('is exact at 128 result bits, and refuses more', async () => {
    const wires = (width: number) =>
      [
        ...bus('INPUT', 'a', 2),
        ...bus('INPUT', 'b', 2),
        ...bus('OUTPUT', 'p', width),
        ...times(width, (bit) => `p[${bit}] = BUFF(a[0])`),
      ].join('\n');
    const path = scratch({ '128.bench': wires(128), '129.bench': wires(129) });
    const { faults } = await runWithFaults({
      circuits: [path('128.bench')],
      traces: ['exhaustive'],
      signed: false,
    });
    expect(faults[0][0]).toMatchObject({
      site: 'a[0]',
      stuck: 0,
      wed: 2n ** 128n - 1n,
      fsl: 127,
      ber: 0.5,
      mse: 2 ** 255,
    });
    await expect(run({ circuits: [path('129.bench')], traces: ['exhaustive'] })).rejects.toThrow('129 bits');
    expect((await synth(path('129.bench'))).resultBits).toBe(129);
  });

  it('stops on a signal, and leaves only finished tasks', async () => {
    const path = scratch();
    const controller = new AbortController();
    const stopping = run({
      circuits: ['booth8'],
      traces: ['random:4', 'lenet5', 'exhaustive'],
      out: path('new/results'),
      signal: controller.signal,
      onCampaign: () => controller.abort(new Error('enough')),
    });
    await expect(stopping).rejects.toThrow('enough');
    expect(litterIn(path('new/results'))).toEqual([]);
  });
});
