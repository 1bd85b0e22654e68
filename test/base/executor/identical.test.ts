import { beforeAll, describe, expect, it } from 'vitest';
import { merge, run } from '../../../src/index.js';
import { hasProgram } from '../../support/command.js';
import { fixture, scratch } from '../../support/files.js';
import { resultsIn, startRedis, startWorker, until } from '../../support/processes.js';
import { circuitOf } from './commands.js';

describe('the faults files have the bytes of one thread', () => {
  const path = scratch();
  // Several slices and several ranges of pairs, so that the order in which sums arrive could show.
  const study = {
    circuits: [circuitOf(1200)],
    traces: ['random:32:140000'],
    hardenings: ['none', 'clamp:0..900'],
  };
  const faultsIn = (folder: string) =>
    Object.entries(resultsIn(path(folder))).filter(([name]) => name.startsWith('faults'));

  beforeAll(async () => {
    const { tasks } = await run({ ...study, threads: 1, out: path('one') });
    expect(tasks.total).toBeGreaterThanOrEqual(6);
    expect(faultsIn('one')).toHaveLength(2);
  });

  it('from many threads', async () => {
    await run({ ...study, threads: 3, out: path('many') });
    expect(resultsIn(path('many'))).toEqual(resultsIn(path('one')));
  });

  it('from shards', async () => {
    const shards = [path('1'), path('2')];
    for (const [at, out] of shards.entries()) await run({ ...study, threads: 1, shard: `${at + 1}/2`, out });
    await merge(shards, { out: path('merged') });
    expect(faultsIn('merged')).toEqual(faultsIn('one'));
  });

  it.skipIf(!hasProgram('redis-server'))(
    'from two workers, of which one is killed with a task in hand',
    async () => {
      const { url, client } = await startRedis();
      const [doomed, other] = await Promise.all([startWorker(url), startWorker(url)]);
      let hasBegun = false;
      const onProgress = ({ stage, done }) => void (hasBegun ||= stage === 'simulate' && done > 0);
      const running = run({ ...study, queue: url, out: path('queue'), onProgress });

      // With the other held still, a job that is newly locked is in the hand of this one.
      await until(() => hasBegun);
      other.kill('SIGSTOP');
      const locks = () => client.keys('faultmeter:*:lock');
      const others = await locks();
      await until(async () => {
        doomed.kill('SIGSTOP');
        return (await locks()).some((lock) => !others.includes(lock)) || !doomed.kill('SIGCONT');
      });
      doomed.kill('SIGKILL');
      other.kill('SIGCONT');
      await running;
      expect(resultsIn(path('queue'))).toEqual(resultsIn(path('one')));

      await until(async () => other.printed.stdout.includes('Left run') && (await client.dbsize()) === 0);
      other.kill('SIGTERM');
      expect(await other.ended).toMatchObject({ status: 0, stderr: '' });
    },
  );
});

describe('modes, a handshake and an accumulation have the bytes of one thread', { timeout: 60_000 }, () => {
  const path = scratch();
  const study = {
    circuits: ['iterative32', fixture('datapaths/accumulator.yaml')],
    traces: ['random:4:40'],
    hardenings: ['none', 'residue'],
  };
  const faultsIn = (folder: string) =>
    Object.entries(resultsIn(path(folder))).filter(([name]) => name.startsWith('faults'));

  beforeAll(async () => {
    await run({ ...study, threads: 1, out: path('one') });
    expect(faultsIn('one')).toHaveLength(10);
  }, 60_000);

  it('from shards on two threads', async () => {
    const shards = [path('1'), path('2')];
    for (const [at, out] of shards.entries()) await run({ ...study, threads: 2, shard: `${at + 1}/2`, out });
    await merge(shards, { out: path('merged') });
    expect(faultsIn('merged')).toEqual(faultsIn('one'));
  });

  it.skipIf(!hasProgram('redis-server'))('from a worker', async () => {
    const { url } = await startRedis();
    const worker = await startWorker(url);
    await run({ ...study, queue: url, out: path('queue') });
    expect(resultsIn(path('queue'))).toEqual(resultsIn(path('one')));
    worker.kill('SIGTERM');
    await worker.ended;
  });
});
