import { mkdirSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { sha256, writeWhole } from '../../../base/io/files.js';
import { SLANG_VERSION, VERSION, YOSYS_VERSION } from '../../../base/package.js';
import { GAVE_UP, type Yosys, type YosysResult } from './run.js';

function cacheFolder(): string {
  const { FAULTMETER_CACHE, XDG_CACHE_HOME } = process.env;
  return FAULTMETER_CACHE || join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'faultmeter');
}

/** Remembers results by the content of the job. A cache that cannot be read or written only costs time. */
export function cached(yosys: Yosys): Yosys {
  return async (job) => {
    const version = job.needsSlang ? SLANG_VERSION : YOSYS_VERSION;
    const path = join(cacheFolder(), `${sha256(JSON.stringify([VERSION, version, job]))}.gz`);
    const known = read(path);
    if (known) return known;
    const result = await yosys(job);
    // Failures too, since a design may be read at the second attempt.
    if (result.log.includes('ERROR: Assert') || !result.log.includes(GAVE_UP)) write(path, result);
    return result;
  };
}

/** The checksum of gzip tells a damaged entry. */
function read(path: string): YosysResult | undefined {
  try {
    const entry = gunzipSync(readFileSync(path));
    const end = entry.indexOf('\n');
    return {
      log: JSON.parse(entry.toString('utf8', 0, end < 0 ? undefined : end)) as string,
      output: end < 0 ? null : entry.toString('utf8', end + 1),
    };
  } catch {
    return undefined;
  }
}

function write(path: string, { log, output }: YosysResult): void {
  try {
    mkdirSync(cacheFolder(), { recursive: true });
    writeWhole(path, gzipSync(JSON.stringify(log) + (output === null ? '' : `\n${output}`), { level: 1 }));
  } catch {
    // The next run synthesizes again.
  }
}
