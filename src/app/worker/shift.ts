// A worker's service to one run.
import { once } from 'node:events';
import { deserialize, serialize } from 'node:v8';
import { type Job, Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import { InputError, printable, quote } from '../../base/errors.js';
import type { Executor, Task } from '../../base/executor/task.js';
import { versionFor } from '../../base/executor/version.js';
import { Downloads } from './downloads.js';
import {
  DATA_LOST,
  type JobData,
  type JobId,
  keyOf,
  keysOf,
  PREFIX,
  type Presence,
  renewing,
  type Reply,
  send,
} from '../../base/executor/queue/protocol.js';
import { findTask } from './tasks.js';
import type { Hooks } from '../../base/hooks.js';

export interface Post extends Pick<Hooks, 'onWarning'> {
  readonly name: string;
  readonly redis: Redis;
  readonly pool: Executor;
}

/** The jobs of a worker that has been silent this long go to others. */
const LOCK_MS = 4000;
/** A task that ends every worker it meets must not get them all. */
const MOST_DEATHS = 5;

export class Shift {
  /** How many it has finished. */
  tasks = 0;
  private readonly worker: Worker<JobData>;
  private readonly downloads: Downloads;
  private readonly inHand = new Map<AbortController, JobId>();
  private refusesAs?: string;
  private ending?: Promise<void>;

  constructor(
    private readonly run: string,
    private readonly post: Post,
  ) {
    this.downloads = new Downloads((hash) => post.redis.hgetBuffer(keyOf(run, 'shared'), hash));
    this.worker = new Worker(run, (job) => this.process(job), {
      connection: post.redis,
      prefix: PREFIX,
      concurrency: post.pool.capacity,
      lockDuration: LOCK_MS,
      stalledInterval: LOCK_MS / 4,
      maxStalledCount: 2 ** 30,
    });
    // A lost lock only means that a task is done twice, and the link reports a lost server.
    this.worker.on('error', () => undefined);
  }

  /** Tells the run of this worker, and drops the tasks that it no longer wants. */
  async beat(): Promise<void> {
    const { run, post, refusesAs } = this;
    const presence: Presence = { threads: post.pool.capacity, refusesAs };
    const batch = post.redis.multi();
    const inHand = [...this.inHand];
    for (const [, id] of inHand) batch.hexists(keyOf(run, 'inputs'), id);
    batch.hset(keyOf(run, 'workers'), post.name, JSON.stringify(presence));
    const isWanted = await send(renewing(batch, keysOf(run)));
    inHand.forEach(([controller], at) => isWanted[at] || controller.abort());
    this.downloads.dropIdle();
  }

  /** Hands back the jobs in hand, unless the server is gone. */
  end(isCutOff = false): Promise<void> {
    this.ending ??= this.worker.close(isCutOff);
    for (const controller of this.inHand.keys()) controller.abort();
    return this.ending;
  }

  private async process(job: Job<JobData>): Promise<void> {
    const { run, post } = this;
    const id = job.id as JobId;
    const task = await findTask(job.name);
    // The versions of a kind that is not known here differ in their build.
    const own = versionFor(task ?? {});
    if (job.data.version !== own && !this.ending) {
      this.refusesAs = own;
      post.onWarning?.(printable(`Refused run ${run}: it needs ${job.data.version}, and this is ${own}.`));
      void this.end();
    }
    const controller = new AbortController();
    this.inHand.set(controller, id);
    const dropped = once(controller.signal, 'abort').then(() => undefined);
    const reply = this.ending
      ? undefined
      : await Promise.race([this.answer(job, task, controller.signal), dropped]);
    this.inHand.delete(controller);
    if (!reply && this.ending) throw new Error('Handed back.');
    // If the run took the input away itself, it ignores this.
    const sent: Reply = reply ?? { id, isInputError: true, error: DATA_LOST };
    const replies = keyOf(run, 'replies');
    await send(renewing(post.redis.multi().rpush(replies, serialize(sent)), [replies]));
    this.tasks++;
  }

  private async answer(
    { id: jobId, name, stalledCounter }: Job<JobData>,
    task: Task | undefined,
    signal: AbortSignal,
  ): Promise<Reply | undefined> {
    const id = jobId as JobId;
    try {
      if (!task) throw new InputError(`There is no kind of task ${quote(name)}.`);
      if (stalledCounter >= MOST_DEATHS)
        throw new InputError(
          `${MOST_DEATHS} workers died on one task. Give them more memory, or fewer --threads.`,
        );
      const packed = await this.post.redis.hgetBuffer(keyOf(this.run, 'inputs'), id);
      if (!packed) return undefined;
      const input = await this.downloads.unpack(deserialize(packed));
      // Only Yosys may never end, and only its thread is safe to end at any moment.
      const limit = name === 'yosys' ? signal : undefined;
      return { id, output: await this.post.pool.run(task, input as never, limit) };
    } catch (error) {
      if (signal.aborted) return undefined;
      const { message, stack } = error as Error;
      const isInputError = error instanceof InputError;
      return { id, isInputError, error: isInputError ? message : `On worker ${this.post.name}: ${stack}` };
    }
  }
}
