import type { Command } from '../../base/options/command.js';
import { circuit, CIRCUIT } from '../../campaign/jobs/flags.js';
import { out, signal } from '../../base/options/common.js';
import type { synth, SynthOptions } from './synth.js';

export const SYNTH: Command<typeof synth, SynthOptions> = {
  name: 'synth',
  summary: 'cells, area, depth, fault counts and exactness',
  description: 'synthesize a circuit: its cells, area, depth, faults and exactness',
  examples: `
Example:
  faultmeter synth booth8 --out booth8.bench`,
  arguments: { circuit },
  options: {
    ...CIRCUIT,
    out: out('file', 'the netlist, as .bench or .v,'),
    signal,
  },
  load: async () => (await import('./synth.js')).synth,
  format: async (result, { out }) => (await import('./text.js')).formatDatasheet(result, out),
};
