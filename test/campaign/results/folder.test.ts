import { appendFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { Sites } from '../../../src/gates/faults/sites.js';
import { openResults, report, run } from '../../../src/index.js';
import { ReferenceSimulator } from '../../../src/gates/sim/reference.js';
import { HALF_ADDER, label, runWithFaults } from '../../support/circuits.js';
import { contentsOf, fixture, scratch, signAgain } from '../../support/files.js';

function halfAdderFolder(files = {}) {
  const path = scratch({ 'half.bench': HALF_ADDER, ...files });
  const runInto = (options = {}) =>
    run({
      circuits: [path('half.bench')],
      traces: ['exhaustive'],
      signed: false,
      threads: 1,
      out: path('out'),
      replace: true,
      ...options,
    });
  return { path, runInto };
}

describe('the result folder', () => {
  it('has the summary and the columns of format 1', async () => {
    const { path, runInto } = halfAdderFolder();
    const summary = await runInto();
    const files = contentsOf(path('out'));
    expect(JSON.parse(files['summary.json'])).toEqual(summary);
    expect(summary).toMatchObject({ format: 1, command: 'run', seed: 1, tasks: { total: 1, computed: 1 } });
    expect(files[summary.campaigns[0].faultsFile as string].split('\n').slice(0, 2)).toEqual([
      'site,stuck,class_size,block,source,errors,med,wmed,mred,mse,wed,worst_a,worst_b,fsl,fsb,error_rate,ber,invalid_rate,worst_row',
      'a,0,1,(ports),,2,0.5,0.5,0.375,0.5,1,1,0,0,1,0.5,0.375,0,3',
    ]);
  });

  it("loses the old results' report to a new run, but for a file that was edited", async () => {
    const { path, runInto } = halfAdderFolder();
    const reportFiles = () => readdirSync(path('out')).filter((file) => /report|fmeca/.test(file));
    await runInto();
    await report(path('out'));
    appendFileSync(path('out/fmeca.csv'), 'mine');
    await expect(runInto({ traces: ['gone.csv'] })).rejects.toThrow('gone.csv');
    expect(reportFiles()).toEqual(['.faultmeter-report', 'fmeca.csv', 'fmeca.xlsx', 'report.html']);
    await runInto({ hardenings: ['fap'] });
    expect(reportFiles()).toEqual(['fmeca.csv']);
  });

  it('holds enough to simulate again without the sources', async () => {
    const out = scratch()('out');
    const { faults } = await runWithFaults({ circuits: ['nvdla-int8'], traces: ['lenet5'], pairs: 40, out });
    const results = await openResults(out);
    const [campaign] = results.summary.campaigns;
    expect(await results.faults(campaign)).toEqual(faults[0]);

    const circuit = await results.circuit(campaign);
    const reference = new ReferenceSimulator(circuit, await results.workload(campaign));
    const rows = new Map(faults[0].map((fault) => [label(fault), fault]));
    const universe = new Sites(circuit.netlist).universe();
    const members = await results.members(campaign);
    expect(members).toHaveLength(universe.length);
    for (let at = 0; at < members.length; at += 97) {
      const [{ errors, worst }] = reference.sums(universe[at], [{ kind: 'none' }]);
      expect(rows.get(`${members[at].classSite}:${members[at].classStuck}`)).toMatchObject({
        errors,
        wed: worst,
      });
    }
  });

  it('keeps odd names as text, and reads them back', async () => {
    const out = scratch()('out');
    const { summary } = await runWithFaults({
      circuits: [fixture('odd-names.v')],
      traces: ['exhaustive'],
      collapse: false,
      out,
    });
    const text = contentsOf(out)[summary.campaigns[0].faultsFile as string];
    expect(text).not.toMatch(/(^|,)"?[=+@-]/m);
    expect(text).toContain('\n"left,""right""/Y",0,');
    const sites = (await (await openResults(out)).faults(summary.campaigns[0])).map(({ site }) => site);
    expect(sites).toEqual(
      expect.arrayContaining(['=1+2/Y', '@sum/I1', '-top/Y', '<b>bold</b>/Y', 'left,"right"/I2']),
    );
  });

  it('tells apart arguments with the same file name', async () => {
    const { path, runInto } = halfAdderFolder({ 'other/HALF.bench': HALF_ADDER });
    await runInto({ circuits: [path('half.bench'), path('other/HALF.bench')] });
    expect(readdirSync(path('out/faults')).sort()).toEqual([
      'half+exhaustive+none.csv',
      'half_2+exhaustive+none.csv',
    ]);
  });

  it("replaces an earlier run, and leaves the user's files", async () => {
    const { path, runInto } = halfAdderFolder({ 'out/notes.txt': 'mine', 'out/faults/mine.csv': 'mine' });
    await runInto({ hardenings: ['none', 'fap', 'clamp'] });
    appendFileSync(path('out/faults/half+exhaustive+clamp.csv'), 'my remark');
    await runInto();
    expect(readdirSync(path('out/faults')).sort()).toEqual([
      'half+exhaustive+clamp.csv',
      'half+exhaustive+none.csv',
      'mine.csv',
    ]);
    expect(contentsOf(path('out'))['notes.txt']).toBe('mine');
  });

  it('keeps the earlier files of a circuit that fails, until a run without failures', async () => {
    const { path, runInto } = halfAdderFolder({ 'other.bench': HALF_ADDER });
    await runInto({ circuits: [path('half.bench'), path('other.bench')] });
    await runInto({ circuits: [path('half.bench'), path('ohter.bench')] });
    expect(readdirSync(path('out/faults'))).toHaveLength(2);
    await runInto();
    expect(readdirSync(path('out/faults'))).toEqual(['half+exhaustive+none.csv']);
  });

  it('does not overwrite a file that it did not write, or that was edited', async () => {
    const { path, runInto } = halfAdderFolder({ 'out/summary.json': '{}' });
    await expect(runInto()).rejects.toThrow('summary.json is in the way');
    expect(contentsOf(path('out'))).toEqual({ 'summary.json': '{}' });

    rmSync(path('out/summary.json'));
    await runInto();
    appendFileSync(path('out/faults/half+exhaustive+none.csv'), 'my remark');
    const before = contentsOf(path('out'));
    await expect(runInto()).rejects.toThrow('none.csv is in the way');
    expect(contentsOf(path('out'))).toEqual(before);
  });

  it('stays as it was when a run fails halfway', async () => {
    const { path, runInto } = halfAdderFolder();
    await runInto();
    const before = contentsOf(path('out'));
    const onCampaign = () => expect.fail('halfway');
    await expect(runInto({ hardenings: ['fap', 'none'], onCampaign })).rejects.toThrow('halfway');
    expect(contentsOf(path('out'))).toEqual(before);
  });

  it('is refused when it is newer or damaged', async () => {
    const { path, runInto } = halfAdderFolder();
    const [campaign] = (await runInto()).campaigns;
    const file = path(`out/${campaign.faultsFile}`);
    writeFileSync(file, readFileSync(file, 'utf8').split('\n').slice(0, 5).join('\n'));
    signAgain(path('out'));
    await expect((await openResults(path('out'))).faults(campaign)).rejects.toThrow('4 rows, not 14');
    writeFileSync(path('out/summary.json'), '{ "format": 2 }');
    await expect(openResults(path('out'))).rejects.toThrow('Update faultmeter');
  });
});
