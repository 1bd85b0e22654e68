// A run's side of the queue.
import { randomBytes } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { deserialize, serialize } from 'node:v8';
import { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import { InputError, printable } from '../../errors.js';
import type { Executor, Task } from '../task.js';
import { versionFor } from '../version.js';
import { Link } from './link.js';
import {
  BEAT_MS,
  DATA_LOST,
  forgetRun,
  type JobData,
  type JobId,
  keyOf,
  keysOf,
  LEASE_MS,
  PREFIX,
  renewing,
  type Reply,
  RUNS,
  send,
} from './protocol.js';
import { Roster } from './roster.js';
import { Uploads } from './uploads.js';
import type { Hooks } from '../../hooks.js';

interface OpenTask {
  readonly version: string;
  readonly hashes: readonly string[];
  readonly resolve: (output: never) => void;
  readonly reject: (error: unknown) => void;
}

/** A job fails only when a worker hands it back. A task's own error is a reply. */
const JOB_OPTIONS = { attempts: 2 ** 30, removeOnComplete: true, removeOnFail: true };
const BEATS_PER_RENEWAL = 40;
/** Long enough to hear of every waiting worker, so that all get a task from the start. */
const ROLL_CALL_MS = 2.5 * BEAT_MS;

export async function withQueue<Result>(
  url: string,
  { signal, onWarning }: Hooks,
  work: (executor: Executor) => Promise<Result>,
): Promise<Result> {
  signal?.throwIfAborted();
  const link = new Link(url);
  let dispatcher: Dispatcher | undefined;
  const stop = (): void => dispatcher?.stop();
  signal?.addEventListener('abort', stop);
  try {
    dispatcher = new Dispatcher(link, await link.connect(), new Roster(link.name, onWarning));
    await dispatcher.start(await link.connect());
    signal?.throwIfAborted();
    return await work(dispatcher);
  } catch (error) {
    signal?.throwIfAborted();
    link.broken.throwIfAborted();
    throw error;
  } finally {
    signal?.removeEventListener('abort', stop);
    stop();
    await dispatcher?.tidy();
    link.close();
  }
}

class Dispatcher implements Executor {
  private readonly name = randomBytes(8).toString('hex');
  private readonly uploads = new Uploads(keyOf(this.name, 'shared'));
  private readonly open = new Map<JobId, OpenTask>();
  private readonly served = new Set<string>();
  private readonly queue: Queue<JobData>;
  private count = 0;
  private stoppedBy?: Error;

  constructor(
    private readonly link: Link,
    private readonly redis: Redis,
    private readonly roster: Roster,
  ) {
    this.queue = new Queue(this.name, {
      connection: redis,
      prefix: PREFIX,
      streams: { events: { maxLen: 100 } },
    });
    this.queue.on('error', link.fail);
    link.broken.addEventListener('abort', () => this.stop());
  }

  get capacity(): number {
    return Math.max(1, this.roster.threads);
  }

  async start(listener: Redis): Promise<void> {
    const { link, name } = this;
    await link.guard(this.queue.waitUntilReady());
    const batch = this.redis.multi().set(keyOf(name, 'lease'), '', 'PX', LEASE_MS).sadd(RUNS, name);
    await link.guard(send(renewing(batch, [RUNS, ...keysOf(name)])));
    this.listen(listener).catch(link.fail);
    this.keepAlive().catch(link.fail);
    await setTimeout(ROLL_CALL_MS);
  }

  run<Input, Output>(task: Task<Input, Output>, input: Input, signal?: AbortSignal): Promise<Output> {
    return new Promise((resolve, reject) => {
      if (this.stoppedBy) throw this.stoppedBy;
      signal?.throwIfAborted();
      const { name, redis, link } = this;
      const [id, version] = [`task-${this.count++}` as const, versionFor(task)];
      const batch = redis.multi();
      const { packed, hashes } = this.uploads.pack(input, batch);
      batch.hset(keyOf(name, 'inputs'), id, serialize(packed));
      this.open.set(id, { version, hashes, resolve, reject });
      signal?.addEventListener('abort', () => this.take(id)?.reject(signal.reason));
      // One connection keeps these in order, so the input is there before the job.
      send(renewing(batch, [keyOf(name, 'inputs'), keyOf(name, 'shared')])).catch(link.fail);
      this.queue
        .add(task.kind, { version }, { ...JOB_OPTIONS, jobId: id })
        .then(() => send(renewing(redis.pipeline(), [keyOf(name, id), ...keysOf(name)])))
        .catch(link.fail);
    });
  }

  /** The process may end straight after this, so the bulk of the data goes at once. */
  stop(): void {
    if (this.stoppedBy) return;
    // Never the link's InputError: a sweep would blame that on the circuit in hand, and finish without it.
    this.stoppedBy = new Error('The run has stopped.');
    const jobs = [...this.open.keys()].map((id) => keyOf(this.name, id));
    this.redis.unlink(keyOf(this.name, 'lease'), ...keysOf(this.name), ...jobs).catch(() => undefined);
    for (const { reject } of this.open.values()) reject(this.stoppedBy);
    this.open.clear();
  }

  /** What it cannot remove expires. */
  async tidy(): Promise<void> {
    const patience = setTimeout(this.link.broken.aborted ? BEAT_MS : 5000, undefined, { ref: false });
    await Promise.race([forgetRun(this.redis, this.name).catch(() => undefined), patience]);
  }

  /** A worker that still has the task sees that its input is gone. */
  private take(id: JobId): OpenTask | undefined {
    const task = this.open.get(id);
    if (this.open.delete(id)) this.redis.hdel(keyOf(this.name, 'inputs'), id).catch(this.link.fail);
    return task;
  }

  private async listen(listener: Redis): Promise<void> {
    while (!this.stoppedBy) {
      const popped = await listener.blpopBuffer(keyOf(this.name, 'replies'), 1);
      const reply = popped && (deserialize(popped[1]) as Reply);
      // A worker that was taken for dead may answer too.
      if (!reply || !this.open.has(reply.id)) continue;
      if ('error' in reply && reply.error === DATA_LOST) throw new InputError(DATA_LOST);
      const task = this.take(reply.id) as OpenTask;
      this.served.add(task.version);
      if ('output' in reply) task.resolve(reply.output as never);
      else task.reject(new (reply.isInputError ? InputError : Error)(reply.error.replace(/.+/g, printable)));
    }
  }

  private async keepAlive(): Promise<void> {
    const { name, open, uploads } = this;
    for (let beat = 1; !this.stoppedBy; beat++) {
      const workers = keyOf(name, 'workers');
      const batch = this.redis.multi().set(keyOf(name, 'lease'), '', 'PX', LEASE_MS, 'XX');
      renewing(batch.hgetall(workers).del(workers), [RUNS, ...keysOf(name)]);
      if (beat % BEATS_PER_RENEWAL === 0) {
        renewing(
          batch,
          [...open.keys()].map((id) => keyOf(name, id)),
        );
        uploads.dropIdle(
          [...open.values()].flatMap(({ hashes }) => hashes),
          batch,
        );
      }
      const [isLeased, heard] = await send(batch);
      if (!isLeased)
        throw new Error('the data of this run was deleted or has expired. Start the command again');
      const [oldest] = open.values();
      const wanted = oldest && { version: oldest.version, wasServed: this.served.has(oldest.version) };
      this.roster.update(heard as Record<string, string>, wanted);
      await setTimeout(BEAT_MS, undefined, { ref: false });
    }
  }
}
