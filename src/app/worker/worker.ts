// A worker's side of the queue.
import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import { openPool } from '../../base/executor/pool.js';
import { threadCount, type ThreadOptions } from '../../base/executor/threads.js';
import { versionFor } from '../../base/executor/version.js';
import { Link } from '../../base/executor/queue/link.js';
import { BEAT_MS, forgetRun, keyOf, RUNS } from '../../base/executor/queue/protocol.js';
import { type Post, Shift } from './shift.js';
import type { Hooks } from '../../base/hooks.js';

/** Its `signal` hands the tasks in hand to other workers; the call then returns. */
export interface WorkerOptions extends ThreadOptions, Pick<Hooks, 'onWarning'> {
  /** A `redis://` or `rediss://` URL. */
  readonly queue: string;
  readonly onEvent?: (event: WorkerEvent) => void;
}

export type WorkerEvent =
  | {
      readonly event: 'ready';
      readonly name: string;
      readonly server: string;
      readonly threads: number;
      readonly version: string;
    }
  | { readonly event: 'joined'; readonly run: string }
  | { readonly event: 'left'; readonly run: string; readonly tasks: number };

export interface WorkerSummary {
  readonly runs: number;
  readonly tasks: number;
}

/** Computes the tasks of every run on a Redis server until the signal, as `faultmeter worker` does. */
export async function worker(options: WorkerOptions): Promise<WorkerSummary> {
  const { signal, onWarning } = options;
  const report = (event: WorkerEvent): void => options.onEvent?.(event);
  const [threads, link] = [threadCount(options), new Link(options.queue)];
  // Even one thread is not this one, which has to be free to renew the locks of its jobs.
  const pool = openPool(threads);
  const shifts = new Map<string, Shift>();
  const summary = { runs: 0, tasks: 0 };

  const leave = async (run: string, shift: Shift): Promise<void> => {
    await link.guard(shift.end());
    shifts.delete(run);
    summary.runs++;
    summary.tasks += shift.tasks;
    report({ event: 'left', run, tasks: shift.tasks });
  };
  const isLive = async ({ redis }: Post, run: string): Promise<boolean> =>
    (await link.guard(redis.exists(keyOf(run, 'lease')))) > 0;
  const visit = async (post: Post, run: string): Promise<void> => {
    const shift = shifts.get(run);
    if (shift && signal?.aborted) await leave(run, shift);
    if (!(await isLive(post, run))) {
      if (shift && shifts.has(run)) await leave(run, shift);
      await link.guard(forgetRun(post.redis, run));
    } else if (shift) await link.guard(shift.beat());
    else if (!signal?.aborted) {
      shifts.set(run, new Shift(run, post));
      report({ event: 'joined', run });
      await visit(post, run);
    }
  };

  try {
    const name = `${hostname()}:${process.pid}-${randomBytes(2).toString('hex')}`;
    const post = { name, redis: await link.connect(), pool, onWarning };
    report({ event: 'ready', name, server: link.name, threads, version: versionFor({ infers: true }) });
    while (!signal?.aborted || shifts.size > 0) {
      const runs = (await link.guard(post.redis.smembers(RUNS))).filter((run) => /^[\da-f]+$/.test(run));
      for (const run of new Set([...shifts.keys(), ...runs])) await visit(post, run);
      await setTimeout(BEAT_MS, undefined, { signal }).catch(() => undefined);
    }
    return summary;
  } finally {
    for (const shift of shifts.values()) void shift.end(true);
    link.close();
    await pool.close();
  }
}
