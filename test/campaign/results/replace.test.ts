// Neither finished results nor inputs are lost to a command's output.
import { cpSync, linkSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import { describe, expect, it } from 'vitest';
import { explain, impact, merge, run, trace, transient } from '../../../src/index.js';
import { checkResults } from '../../../src/base/store/common.js';
import { checkNothingLost } from '../../../src/base/store/replace.js';
import { filesOf } from '../../commands/impact/impact-network.js';
import { HALF_ADDER, refusal } from '../../support/circuits.js';
import { contentsOf, fixture, scratch } from '../../support/files.js';
import { ModelBuilder } from '../../support/onnx.js';

const FAULTS = 'out/faults/half+exhaustive+none.csv';
const WORKLOAD = 'out/workloads/half+exhaustive.csv';
const released = (name: string) => fixture(`format-1/${name}`);

async function finishedRun(first = {}) {
  const path = scratch({ 'half.bench': HALF_ADDER, 'other.bench': HALF_ADDER, 'trace.csv': '1,1\n' });
  const given = { circuits: [path('half.bench')], traces: ['exhaustive'], signed: false, threads: 1 };
  const runAgain = (options = {}) => run({ ...given, out: path('out'), ...options });
  await runAgain(first);
  return { path, runAgain };
}

describe('finished results', () => {
  it.each([
    ['half.bench on exhaustive with none', { circuits: ['dadda8'] }],
    ['half.bench on exhaustive with none', { traces: ['random'] }],
    ['half.bench on exhaustive with none', { hardenings: ['fap'] }],
    ['another --fault-model', { faultModel: 'flip' }],
    ['another --parameter', { parameters: { W: '4' } }],
    ['those of all faults', { sample: 3 }],
    ['this is a shard', { shard: '1/2' }],
  ])('are kept before any work is done: %s, from %j', async (loss, options) => {
    const { path, runAgain } = await finishedRun();
    const before = contentsOf(path('out'));
    const refused = runAgain({ ...options, onProgress: () => expect.fail('work has begun') });
    await expect(refused).rejects.toEqual(refusal(loss));
    await expect(refused).rejects.toThrow('add --replace');
    expect(contentsOf(path('out'))).toEqual(before);
  });

  it('go with replace', async () => {
    const { path, runAgain } = await finishedRun();
    await runAgain({ circuits: [path('other.bench')], replace: true });
    const faults = Object.keys(contentsOf(path('out/faults')));
    expect(faults).toEqual(['other+exhaustive+none.csv']);
  });

  it('give way to a run that makes them again: edited, spelled otherwise, or among more', async () => {
    const { path, runAgain } = await finishedRun({ sample: 3 });
    writeFileSync(path('half.bench'), `# edited\n${HALF_ADDER}`);
    await runAgain({ seed: 2 });
    const circuits = [path('other.bench'), `${path()}/./half.bench`];
    expect((await runAgain({ circuits, hardenings: ['fap', 'none'] })).campaigns).toHaveLength(4);
  });

  it('of a shard give way to that shard only', async () => {
    const { path, runAgain } = await finishedRun({ shard: '1/2' });
    await runAgain({ shard: '1/2' });
    const other = runAgain({ shard: '1/2', circuits: [path('other.bench')] });
    await expect(other).rejects.toEqual(refusal('half.bench on exhaustive with none'));
  });

  it('are kept by impact', async () => {
    const options = { ...filesOf(), array: '2x4x4', fault: ['a[0]:0'], threads: 1, out: scratch()('out') };
    await impact('booth8', options);
    await impact('booth8', options);
    const other = { ...options, hardenings: ['fap'] };
    await expect(impact('booth8', other)).rejects.toEqual(refusal(`booth8 on ${options.model} with none`));
    await impact('booth8', { ...other, replace: true });
  });

  it('are kept by merge', async () => {
    const out = scratch()('out');
    const shards = ['1', '2'].map((shard) => released(`run-shards/${shard}`));
    await merge([released('run')], { out });
    await expect(merge(shards, { out })).rejects.toEqual(refusal('mul2.yaml on trace.csv with none'));
    await merge(shards, { out, replace: true });
    expect(await merge(shards, { out })).toMatchObject({ campaigns: { length: 2 } });
  });

  it.each(['impact', 'inject', 'resilience', 'transient'])(
    'of %s are about one model or circuit',
    (command) => {
      const folder = released(command);
      const same = JSON.parse(readFileSync(`${folder}/summary.json`, 'utf8'));
      const scope = { ...same, circuit: same.circuit && 'x.v', models: same.models && [{ model: 'x.onnx' }] };
      scope.options = { ...same.options, model: 'x.onnx' };
      checkNothingLost(folder, command, same);
      checkResults(folder, command, [], { scope, replace: true });
      expect(() => checkResults(folder, command, [], { scope })).toThrow('would be lost');
    },
  );
});

describe('an input that an earlier run wrote', () => {
  const isInput = (file: string) => refusal(`${file} is an input of this command`);

  it('is not replaced, whatever name leads to it', async () => {
    const { path, runAgain } = await finishedRun();
    mkdirSync(path('in'));
    symlinkSync(path(WORKLOAD), path('in/exhaustive.csv'));
    linkSync(path(FAULTS), path('in/list.csv'));
    writeFileSync(path('half.yaml'), 'sources: [half.bench]\nfaults: in/list.csv\n');
    const before = contentsOf(path('out'));
    for (const [file, options] of [
      [FAULTS, { faults: path(FAULTS) }],
      [FAULTS, { faults: path('in/list.csv') }],
      [FAULTS, { circuits: [path('half.yaml')] }],
      [WORKLOAD, { traces: [path('in/exhaustive.csv')] }],
    ] as const)
      await expect(runAgain({ ...options, replace: true })).rejects.toEqual(isInput(file));
    expect(contentsOf(path('out'))).toEqual(before);
  });

  it('is not removed with the results that it belonged to', async () => {
    const { path, runAgain } = await finishedRun();
    symlinkSync(path('out'), path('link'));
    const stored = readFileSync(path(WORKLOAD), 'utf8');
    await runAgain({ traces: [path(WORKLOAD.replace('out', 'link'))], replace: true });
    expect(readFileSync(path(WORKLOAD), 'utf8')).toBe(stored);
  });

  it('is told from a copy of it', async () => {
    const { path, runAgain } = await finishedRun();
    cpSync(path(FAULTS), path('list.csv'));
    const { campaigns } = await runAgain({ faults: path('list.csv'), replace: true });
    expect(campaigns[0].faults.simulated).toBe(14);
  });

  it('is spared by transient', async () => {
    const path = scratch({ 'half.bench': HALF_ADDER });
    const given = { out: path('out'), threads: 1 };
    await transient(path('half.bench'), { ...given, method: 'cep' });
    const statistics = path('out/inputs.csv');
    const again = transient(path('half.bench'), { ...given, method: 'cep', statistics });
    await expect(again).rejects.toEqual(isInput('inputs.csv'));
    await transient(path('half.bench'), { ...given, statistics });
    expect(contentsOf(path('out'))).toHaveProperty(['inputs.csv']);
  });
});

it("explain --table writes over none of the run's inputs and results", async () => {
  const path = scratch({
    'trace.csv': '3,4\n',
    'list.csv': 'site,stuck\na[0],0\n',
    'out/remarks.csv': 'mine',
  });
  const given = { traces: [path('trace.csv')], faults: path('list.csv'), out: path('out'), threads: 1 };
  const [{ faultsFile, workloadFile }] = (await run({ circuits: ['booth8'], ...given })).campaigns;
  linkSync(path('trace.csv'), path('linked.csv'));
  writeFileSync(path('list.csv'), 'edited since');
  const before = contentsOf(path());
  const files = [
    'trace.csv',
    'linked.csv',
    'list.csv',
    'out/remarks.csv',
    `out/${faultsFile}`,
    `out/${workloadFile}`,
  ];
  for (const file of files)
    await expect(explain(path('out'), 'a[0]:0', { table: path(file) }), file).rejects.toThrow('is an input');
  expect(contentsOf(path())).toEqual(before);

  for (let time = 0; time < 2; time++) await explain(path('out'), 'a[0]:0', { table: path('out/table.csv') });
  // -128 x -128, which a[0] stuck at 0 leaves alone.
  expect(contentsOf(path('out'))['table.csv']).toMatch(/^16384,/);
});

it('trace --out writes over no image of a folder', async () => {
  const model = new ModelBuilder(['n', 2]);
  model.node('Gemm', ['input', model.constant(Float32Array.of(1, 0, 0, 1), [2, 2])]);
  const picture = PNG.sync.write(new PNG({ width: 2, height: 1 }));
  const path = scratch({ 'm.onnx': model.bytes(), 'images/0/one.png': picture });
  const traceTo = (out: string) =>
    trace(path('m.onnx'), { inputs: path('images'), array: '2x2x2', out: path(out), threads: 1 });
  await expect(traceTo('images/0/one.png')).rejects.toThrow('is an input');
  await traceTo('images/trace.csv');
  expect(readFileSync(path('images/0/one.png'))).toEqual(picture);
});

it("transient replaces another circuit's results only when it is told to", async () => {
  const path = scratch({ 'half.bench': HALF_ADDER, 'other.bench': HALF_ADDER });
  const given = { out: path('out'), threads: 1 };
  await transient(path('half.bench'), given);
  await expect(transient(path('other.bench'), given)).rejects.toEqual(refusal('add --replace'));
  expect((await transient(path('other.bench'), { ...given, replace: true })).summary.circuit).toBe(
    path('other.bench'),
  );
});
