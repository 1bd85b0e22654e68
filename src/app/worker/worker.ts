export interface WorkerOptions {
  /** A `redis://` or `rediss://` URL. */
  readonly queue: string;
  /** By default, one for each core. */
  readonly threads?: number;
  /** Hands the tasks in hand to other workers; the call then returns. */
  readonly signal?: AbortSignal;
  readonly onEvent?: (event: WorkerEvent) => void;
  readonly onWarning?: (warning: string) => void;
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
  // Loaded here, so that the library does not load BullMQ for those who have no queue.
  return (await import('./serve.js')).serve(options);
}
