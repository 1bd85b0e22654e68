import { once } from 'node:events';
import { Redis } from 'ioredis';
import { InputError } from '../../errors.js';
import { type Server, parseAddress, redisError } from './address.js';

const CONNECT_MS = 5000;
const PING_MS = 500;
/** Counted in pings, not in time, so that a long computation in this thread is not blamed on the server. */
const MOST_UNANSWERED = 20;
const LOST = 'the connection was lost';

/** The connections to one server. The first that breaks ends them all. */
export class Link {
  private readonly address: Server;
  private readonly connections: Redis[] = [];
  private readonly failure = new AbortController();
  private watch?: NodeJS.Timeout;

  constructor(url: string) {
    this.address = parseAddress(url);
  }

  get name(): string {
    return this.address.name;
  }

  /** Its reason is for the user. */
  get broken(): AbortSignal {
    return this.failure.signal;
  }

  readonly fail = (error: unknown): void => {
    // A write may notice before the connection says that it has closed.
    if (/^(EPIPE|ECONNRESET)$/.test((error as NodeJS.ErrnoException).code ?? '')) this.lose(LOST);
    else this.failure.abort(error instanceof InputError ? error : redisError(this.address, error));
  };

  async connect(): Promise<Redis> {
    if (this.connections.length === 0) this.watchOver(await this.dial());
    return this.dial();
  }

  /** Gives up on a call as soon as the link breaks: the client would keep it for a reconnection. */
  guard<Result>(call: Promise<Result>): Promise<Result> {
    const { broken } = this;
    return new Promise((resolve, reject) => {
      const onBroken = (): void => reject(broken.reason);
      if (broken.aborted) onBroken();
      broken.addEventListener('abort', onBroken);
      void call.then(resolve, this.fail).finally(() => broken.removeEventListener('abort', onBroken));
    });
  }

  close(): void {
    clearInterval(this.watch);
    for (const redis of this.connections) redis.disconnect();
  }

  private async dial(): Promise<Redis> {
    // BullMQ copies these for its own connections, and needs those to come back.
    const retrying = { maxRetriesPerRequest: null, retryStrategy: () => PING_MS };
    const redis = new Redis({ ...this.address.options, ...retrying, disconnectTimeout: 100 });
    this.connections.push(redis);
    redis.on('error', () => undefined);
    const silence = setTimeout(() => redis.emit('error', new Error('it does not answer')), CONNECT_MS);
    const hangUp = (): void => void redis.emit('error', new Error('it closed the connection'));
    redis.once('close', hangUp);
    try {
      await once(redis, 'ready');
    } catch (error) {
      const advice = '. Check the address, and whether the server wants redis:// or, for TLS, rediss://';
      throw redisError(this.address, error, advice);
    } finally {
      clearTimeout(silence);
    }
    redis.off('close', hangUp).once('close', () => this.lose(LOST));
    return redis;
  }

  /** A host that is cut off closes nothing. The pings have a connection to themselves, where nothing holds them up. */
  private watchOver(redis: Redis): void {
    let unanswered = 0;
    this.watch = setInterval(() => {
      if (++unanswered > MOST_UNANSWERED) this.lose('it has stopped answering');
      redis.ping().then(() => (unanswered = 0), this.fail);
    }, PING_MS);
  }

  private lose(how: string): void {
    this.fail(new Error(`${how}. Start the command again when it is back`));
  }
}
