// Every release reads the folders of the first. Their README says how they came about.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { explain, merge, openResults, report, run, type Summary } from '../../../src/index.js';
import { refusal } from '../../support/circuits.js';
import { faultmeter } from '../../support/command.js';
import { contentsOf, fixture, scratch } from '../../support/files.js';

const stored = (name: string) => fixture(`format-1/${name}`);
const shardsOf = (command: string) => ['1', '2'].map((shard) => stored(`${command}-shards/${shard}`));
const read = (path: string) => readFileSync(path, 'utf8');
const summaryIn = (folder: string) => JSON.parse(read(`${folder}/summary.json`));

/** `report` writes into its folder. */
function copyOf(name: string) {
  const copy = scratch()();
  cpSync(stored(name), copy, { recursive: true });
  return copy;
}

describe('report', () => {
  it.each([
    // 30 of its 41 rows have errors.
    ['run', ['73.2%', 'fap corrects 17.2%', 'residue detects 86.9%']],
    ['sampled-flips', ['100%', 'worst error 12']],
    // The mean of 3, 3, 3 and 2 right answers of 6.
    ['impact', ['45.83%', 'p[15] stuck at 1']],
    // 3 failures in 89 injections.
    ['inject', ['3.37%', 'bit 7']],
    ['resilience', ['37.63%', '50.00%']],
    // 9 wrong bits at 7 sites.
    ['transient', ['1.29', 'p[3]/Y']],
  ])('reads the folder of %s', async (name, figures) => {
    const { verdict, files } = await report(copyOf(name));
    for (const figure of figures) {
      expect(JSON.stringify(verdict)).toContain(figure);
      expect(read(files.html)).toContain(figure);
    }
  });
});

it('gives stored folders their risk, as far as their columns allow', async () => {
  const { picks, assessments } = await report(copyOf('run'));
  expect(picks).toMatchObject([{ circuit: 'mul2.yaml', risk: assessments[0].campaign.risk }]);
  expect(assessments.map(({ protection }) => protection.length > 0)).toEqual([true, true, false]);
  expect(assessments[2].caveats.join()).toContain('has no risk');
});

describe('explain', () => {
  it('replays a fault of run under a hardening', async () => {
    // With the top bit set, 0, 2 and 3 become 8, 10 and 11, which FAP turns into 0 and the residue check flags.
    const { verdict, example, campaigns } = await explain(stored('run'), 'p[3]:1', { hardening: 'fap' });
    expect(verdict).toBe('testable');
    expect(example?.lanes).toMatchObject([{ operands: [3n, 1n], golden: 3n, faulty: 11n, hardened: 0n }]);
    expect(campaigns.map(({ figures }) => figures)).toMatchObject([
      { wed: 8n, wmed: 8 },
      { wed: 3n, wmed: (3 * 2 + 2 * 3) / 10 },
      { wed: 8n, detection: { alarmRate: 1 } },
    ]);
  });

  it('finds the proofs beside it', async () => {
    expect(await explain(stored('run'), 'enable:1')).toMatchObject({ status: 'safe', verdict: 'safe' });
  });

  it('replays each sampled flip to its stored error', async () => {
    const results = await openResults(stored('sampled-flips'));
    const faults = await results.faults(results.summary.campaigns[0]);
    expect(faults).toHaveLength(6);
    for (const { site, stuck, wed } of faults) {
      const { example } = await explain(stored('sampled-flips'), `${site}:${stuck}`);
      expect(example?.lanes[0].distance).toBe(wed);
    }
  });

  it("gives the network's figures of impact", async () => {
    const { campaigns } = await explain(stored('impact'), 'p[15]:1');
    expect(campaigns[0]).toMatchObject({
      figures: { wed: 32_768n },
      network: { accuracy: { value: 2 / 6 }, sdc1: { value: 4 / 6 } },
    });
  });
});

describe('merge', () => {
  it('joins the shards of run', async () => {
    const { campaigns } = (await merge(shardsOf('run'), { out: scratch()('out') })) as Summary;
    // A half adder has 20 stuck-at faults, of which 6 join others, and each spoils some sum.
    expect(campaigns.map(({ hardening, fapr, faults }) => [hardening, fapr, faults.simulated])).toEqual([
      ['none', 1, 14],
      ['residue', 1, 14],
    ]);
    // The XOR's 2 GE are off by 1 half of the time, and the AND's 4/3 GE by 2 a third of it.
    expect(campaigns).toMatchObject([{ risk: expect.closeTo(1 + 8 / 9), scale: '2' }, { risk: null }]);
  });

  it.each([
    ['impact', ['impacts', 'network', 'campaigns']],
    ['inject', ['network', 'groups', 'inferences']],
  ])('joins the shards of %s to the figures of the whole', async (command, keys) => {
    const merged = await merge(shardsOf(command), { out: scratch()('out') });
    for (const key of keys) expect(merged[key], key).toMatchObject(summaryIn(stored(command))[key]);
  });

  it.each(['run', 'sampled-flips', 'impact', 'inject'])('takes the whole folder of %s', async (name) => {
    const out = scratch()('out');
    await merge([stored(name)], { out });
    const tables = Object.entries(contentsOf(stored(name))).filter(([file]) =>
      /(?<!proofs)\.csv$/.test(file),
    );
    expect(contentsOf(out)).toMatchObject(Object.fromEntries(tables));
  });
});

it('the stored design file and trace still give the stored figures, under the same keys', async () => {
  const out = scratch()('out');
  const [circuit, workload] = [stored('inputs/mul2.yaml'), stored('inputs/trace.csv')];
  const hardenings = ['none', 'fap', 'residue'];
  const { campaigns } = await run({ circuits: [circuit], traces: [workload], hardenings, out, threads: 1 });
  const [then, now] = await Promise.all([stored('run'), out].map(openResults));
  // The stored campaign under residue lacks the column that its risk needs.
  expect(then.summary.campaigns.map(({ risk }) => risk === null)).toEqual([false, false, true]);
  expect(campaigns).toMatchObject(
    then.summary.campaigns.map((old) => ({
      ...old,
      circuit,
      workload,
      risk: old.risk ?? expect.any(Number),
    })),
  );
  for (const campaign of campaigns) {
    const faults = (await now.faults(campaign)).map(({ detection, ...fault }) => ({
      ...fault,
      worstRow: null,
      undetected: undefined,
      detection: detection && { ...detection, undetectedWmed: null },
    }));
    expect(faults).toEqual(await then.faults(campaign));
  }
});

describe('a newer format', () => {
  function newer(name: string, file = 'summary.json') {
    const copy = copyOf(name);
    // Nothing else of it can be relied on.
    writeFileSync(`${copy}/${file}`, '{ "format": 2 }');
    return copy;
  }

  it.each([['report'], ['explain', 'p[3]:1'], ['merge', '--out', 'merged']])(
    'is refused by %s, which writes nothing',
    (command, ...rest) => {
      const cwd = newer('run');
      const before = contentsOf(cwd);
      expect(faultmeter([command, '.', ...rest], { cwd })).toMatchObject({
        status: 2,
        stdout: '',
        stderr: 'error: summary.json has format 2. Update faultmeter to read it.\n',
      });
      expect(contentsOf(cwd)).toEqual(before);
    },
  );

  it('is refused in the proofs too', async () => {
    const folder = newer('run', 'proofs.json');
    const asksToUpdate = refusal('proofs.json has format 2. Update faultmeter');
    await expect(report(folder)).rejects.toEqual(asksToUpdate);
    await expect(explain(folder, 'enable:1')).rejects.toEqual(asksToUpdate);
  });
});
