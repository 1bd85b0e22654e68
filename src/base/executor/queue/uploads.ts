import type { ChainableCommander } from 'ioredis';
import { sha256 } from '../../io/files.js';
import { isShared, type Shared } from '../shared.js';
import { IDLE_MS, type Reference, replacing } from './protocol.js';

/** The shared values of a run in Redis: each is sent once, and stays while tasks use it. */
export class Uploads {
  private readonly hashes = new WeakMap<Shared<unknown>, string>();
  private readonly lastUse = new Map<string, number>();

  constructor(private readonly key: string) {}

  /** The input with references for its shared values. Those that Redis lacks join the batch. */
  pack(input: unknown, batch: ChainableCommander): { packed: unknown; hashes: string[] } {
    const hashes: string[] = [];
    const packed = replacing(input, (part): Reference | undefined => {
      if (!isShared(part)) return undefined;
      const hash = this.hashes.get(part) ?? sha256(part.bytes);
      this.hashes.set(part, hash);
      if (!this.lastUse.has(hash)) batch.hset(this.key, hash, Buffer.from(part.bytes.buffer));
      this.lastUse.set(hash, performance.now());
      hashes.push(hash);
      return { sharedHash: hash };
    });
    return { packed, hashes };
  }

  dropIdle(inUse: Iterable<string>, batch: ChainableCommander): void {
    const now = performance.now();
    for (const hash of inUse) this.lastUse.set(hash, now);
    for (const [hash, used] of this.lastUse) {
      if (now - used < IDLE_MS) continue;
      this.lastUse.delete(hash);
      batch.hdel(this.key, hash);
    }
  }
}
