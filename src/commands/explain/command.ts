import type { Command } from '../../base/options/command.js';
import type { explain, ExplainOptions } from './explain.js';
import { argument, option } from '../../base/options/option.js';
import { text } from '../../base/options/values.js';

export const EXPLAIN: Command<typeof explain, ExplainOptions> = {
  name: 'explain',
  summary: "one fault's worst operation and its path to the outputs",
  description: 'show one fault of a run: its class, its worst operation and its path to the outputs',
  examples: `
Example:
  faultmeter run booth8 --trace lenet5 --out results
  faultmeter explain results 'a[3]:1'`,
  arguments: {
    folder: argument('<dir>', 'the --out of run or impact', text),
    fault: argument('<site:stuck>', 'any fault of the run, and 0 or 1; for flips, flip or flip@CYCLE', text),
  },
  options: {
    circuit: option('--circuit <name>', 'explain it in this circuit, as typed for run', text),
    mode: option('--mode <name>', 'in this mode of its design file', text),
    workload: option('--trace <workload>', 'on this workload', text),
    hardening: option(
      '--harden <entry>',
      'under this hardening (default: the first campaign in which it errs)',
      text,
    ),
    table: option(
      '--table <file>',
      'write its 256 x 256 int8 products in that campaign, as .npy or .csv',
      text,
    ),
    vcd: option(
      '--vcd <file>',
      'write the waveforms of that operation, in the good circuit and the faulty one',
      text,
    ),
  },
  printedAsJson: 'the explanation',
  load: async () => (await import('./explain.js')).explain,
  format: async (result, files) => (await import('./text.js')).formatExplanation(result, files),
};
