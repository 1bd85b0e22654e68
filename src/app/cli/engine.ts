import { setFlagsFromString } from 'node:v8';

/**
 * A run has hundreds of loops that end within milliseconds. Node 20 would optimize each, too late to matter and for a
 * quarter of the run's processor time, so it is told to wait eight times as long. Later versions lack the flag.
 * Call it after the imports: Node's own modules load more slowly once a flag has changed.
 */
export function optimizeOnlyLongLoops(): void {
  if (process.versions.v8.startsWith('11.')) setFlagsFromString(`--interrupt-budget=${2 ** 19}`);
}
