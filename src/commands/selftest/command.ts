import type { Command } from '../../base/options/command.js';
import { circuit } from '../../campaign/jobs/flags.js';
import { out, threads } from '../../base/options/common.js';
import type { selftest, SelftestOptions } from './selftest.js';
import { SEARCH } from '../prove/command.js';

export const SELFTEST: Command<typeof selftest, SelftestOptions> = {
  name: 'selftest',
  summary: 'a short trace that exposes every testable fault',
  description: 'find a short trace that exposes every testable fault',
  examples: `
Example:
  faultmeter selftest booth8 --out selftest.csv`,
  arguments: { circuit },
  options: {
    ...SEARCH,
    out: out('file', 'the trace, as CSV,'),
    threads,
  },
  load: async () => (await import('./selftest.js')).selftest,
  format: async ({ summary }, { out }) => (await import('./text.js')).formatSelftest(summary, out),
};
