import { InputError } from '../../base/errors.js';
import { sha256 } from '../../base/io/files.js';
import { forAllThreads, type Shared } from '../../base/executor/shared.js';
import { DATA_LOST, IDLE_MS, type Reference, replacing } from '../../base/executor/queue/protocol.js';

/** The shared values that a worker has of one run. */
export class Downloads {
  private readonly known = new Map<string, { bytes: Promise<Uint8Array>; used: number }>();

  constructor(private readonly fetch: (hash: string) => Promise<Buffer | null>) {}

  /** The input with shared values for its references. */
  async unpack(packed: unknown): Promise<unknown> {
    const arrivals: Promise<unknown>[] = [];
    const input = replacing(packed, (part): Shared<unknown> | undefined => {
      if (!('sharedHash' in part)) return undefined;
      const shared = { id: (part as Reference).sharedHash, bytes: new Uint8Array() };
      arrivals.push(this.bytesOf(shared.id).then((bytes) => Object.assign(shared, { bytes })));
      return shared;
    });
    await Promise.all(arrivals);
    return input;
  }

  dropIdle(): void {
    for (const [hash, { used }] of this.known)
      if (performance.now() - used > IDLE_MS) this.known.delete(hash);
  }

  private bytesOf(hash: string): Promise<Uint8Array> {
    const bytes = this.known.get(hash)?.bytes ?? this.download(hash);
    this.known.set(hash, { bytes, used: performance.now() });
    return bytes;
  }

  private async download(hash: string): Promise<Uint8Array> {
    const bytes = await this.fetch(hash);
    if (bytes && sha256(bytes) === hash) return forAllThreads(bytes);
    throw new InputError(DATA_LOST);
  }
}
