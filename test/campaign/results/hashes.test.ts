import { appendFileSync, cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { explain, merge, openResults, report, run } from '../../../src/index.js';
import { writeFiles } from '../../../src/base/store/common.js';
import { HALF_ADDER, refusal } from '../../support/circuits.js';
import { contentsOf, fixture, scratch, signAgain } from '../../support/files.js';

const FAULTS = 'faults/mul2+trace+none.csv';
const stranger = (file: string) => refusal(`${file} does not belong to these results`);
const read = (path: string) => readFileSync(path, 'utf8');
const edit = (path: string, change: (text: string) => string) => writeFileSync(path, change(read(path)));

function released(name: string) {
  const path = scratch();
  cpSync(fixture(`format-1/${name}`), path(), { recursive: true });
  return path;
}

/** Runs that differ in their figures, and not in the names of their files. */
function halfAdderRuns() {
  const path = scratch({ 'half.bench': HALF_ADDER });
  const runInto = (out: string, options = {}) =>
    run({ circuits: [path('half.bench')], traces: ['exhaustive'], threads: 1, out: path(out), ...options });
  return { path, runInto, other: { pairs: 3 }, faults: 'faults/half+exhaustive+none.csv' };
}

describe('a changed file', () => {
  it.each([
    ['run', 'summary.json'],
    ['run', FAULTS],
    ['impact', 'impact.csv'],
    ['inject', 'summary.json'],
    ['inject', 'counts.csv'],
    ['resilience', 'summary.json'],
    ['transient', 'sites.csv'],
  ])('in a folder of %s is named by report: %s', async (name, file) => {
    const path = released(name);
    edit(path(file), (text) => text.replace(/1(?!.*1)/s, '2'));
    const before = contentsOf(path());
    await expect(report(path())).rejects.toEqual(stranger(file));
    expect(contentsOf(path())).toEqual(before);
  });

  it.each([FAULTS, 'classes/mul2.csv', 'circuits/mul2.json', 'workloads/mul2+trace.csv'])(
    'is named by explain and merge: %s',
    async (file) => {
      const path = released('run');
      appendFileSync(path(file), '\n');
      await expect(explain(path(), 'p[3]:1')).rejects.toEqual(stranger(file));
      await expect(merge([path()], { out: scratch()('out') })).rejects.toEqual(stranger(file));
      signAgain(path());
      expect(await explain(path(), 'p[3]:1')).toMatchObject({ status: 'observed', warnings: [] });
    },
  );

  it("gets a warning if it is not used, and the user's own files get none", async () => {
    const path = released('transient');
    writeFileSync(path('remarks.csv'), 'block,remark\n');
    appendFileSync(path('blocks.csv'), 'mine');
    expect((await report(path())).warnings).toEqual([expect.stringMatching(/not used: \S+blocks.csv\. /)]);
  });

  it("is found where it is another command's summary", async () => {
    const path = released('run');
    cpSync(fixture('format-1/impact/summary.json'), path('summary.json'));
    await expect(openResults(path())).rejects.toEqual(stranger('summary.json'));
  });
});

describe('a folder that is replaced', () => {
  it('between two reads gives nothing of the new results, and takes no report of the old', async () => {
    const { path, runInto, other } = halfAdderRuns();
    const [campaign] = (await runInto('out')).campaigns;
    const results = await openResults(path('out'));
    await runInto('out', other);
    const replaced = refusal('were replaced while they were being read');
    await expect(results.faults(campaign)).rejects.toEqual(replaced);
    await expect(results.workload(campaign)).rejects.toEqual(replaced);
    const writing = writeFiles(path('out'), 'report', { 'report.html': ['old'] }, { about: results });
    await expect(writing).rejects.toEqual(replaced);
    expect(contentsOf(path('out'))).not.toHaveProperty(['report.html']);
  });

  it('says so while the run is at work', async () => {
    const { path, runInto } = halfAdderRuns();
    await runInto('out');
    let warnings: Promise<readonly string[]> | undefined;
    const onProgress = () => void (warnings ??= openResults(path('out')).then((results) => results.warnings));
    await runInto('out', { onProgress });
    expect(await warnings).toEqual([expect.stringContaining(`process ${process.pid}`)]);
  });

  it('by a run that crashed halfway is read only as one generation, and can be run again', async () => {
    const { path, runInto, other, faults } = halfAdderRuns();
    const [campaign] = (await runInto('out')).campaigns;
    await runInto('new', other);
    const readFaults = async () => (await openResults(path('out'))).faults(campaign);
    const old = await readFaults();
    appendFileSync(path('out/.faultmeter-run'), read(path('new/.faultmeter-run')));
    expect(await readFaults()).toEqual(old);

    const oldBytes = read(path(`out/${faults}`));
    cpSync(path(`new/${faults}`), path(`out/${faults}`));
    await expect(readFaults()).rejects.toEqual(stranger(faults));
    cpSync(path('new/summary.json'), path('out/summary.json'));
    expect(await readFaults()).not.toEqual(old);
    writeFileSync(path(`out/${faults}`), oldBytes);
    await expect(readFaults()).rejects.toEqual(stranger(faults));

    await runInto('out');
    expect(await readFaults()).toEqual(old);
  });
});

describe('a released folder', () => {
  it('opens without its hidden files, and says that it cannot be checked', async () => {
    const unchecked = [expect.stringContaining('cannot be checked for changes')];
    const [ofRun, ofInject] = [released('run'), released('inject')];
    rmSync(ofRun('.faultmeter-run'));
    rmSync(ofInject('.faultmeter-inject'));
    expect(await explain(ofRun(), 'p[3]:1')).toMatchObject({ status: 'observed', warnings: unchecked });
    expect((await report(ofInject())).warnings).toEqual(expect.arrayContaining(unchecked));
    for (const path of [ofRun, ofInject]) {
      const { warnings } = await merge([path()], { out: scratch()('out') });
      expect(warnings).toEqual(expect.arrayContaining(unchecked));
    }
  });

  it('is still checked after Git has changed its line ends', async () => {
    const path = released('sampled-flips');
    const [campaign] = (await openResults(path())).summary.campaigns;
    const [{ site, stuck }] = await (await openResults(path())).faults(campaign);
    const before = await explain(path(), `${site}:${stuck}`);
    for (const file of Object.keys(contentsOf(path())))
      edit(path(file), (text) => text.replaceAll('\n', '\r\n'));
    expect(await explain(path(), `${site}:${stuck}`)).toEqual({ ...before, warnings: [] });
    appendFileSync(path(FAULTS), '\r\n');
    await expect(report(path())).rejects.toEqual(stranger(FAULTS));
  });
});
