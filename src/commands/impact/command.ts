import type { Command } from '../../base/options/command.js';
import { circuit, energy, red, CIRCUIT, SAMPLE } from '../../campaign/jobs/flags.js';
import { out, replace, shard, EXECUTOR } from '../../base/options/common.js';
import type { impact, ImpactOptions } from './impact.js';
import { group, required, option, toggle } from '../../base/options/option.js';
import { text, commaList, texts } from '../../base/options/values.js';
import { IMAGES } from '../../onnx/images/flags.js';
import { TENSOR_CORE } from '../../onnx/layers/flags.js';

export const IMPACT: Command<typeof impact, ImpactOptions> = {
  name: 'impact',
  usage: '<circuit> --model <file> --inputs <path> --labels <file> [options]',
  summary: "an int8 network's accuracy under each fault of a multiplier",
  description: "put each fault of a multiplier into a tensor core, and measure an int8 network's accuracy",
  examples: `
Examples:
  faultmeter impact booth8 --model lenet5-int8.onnx --inputs images.npy --labels labels.npy \\
    --mean 0.1307 --std 0.3081 --limit 1000 --harden none,fap,sign-extend --out impact
  faultmeter report impact
  faultmeter impact mul.v --model net.onnx --inputs pictures --multiplier all --fault 'p[15]:1'`,
  arguments: { circuit },
  options: {
    ...group('Network:', {
      model: required(option('--model <file>', 'an int8 ONNX model, QDQ or QOperator', text)),
      hardenings: option(
        '--harden <list>',
        'any of none, fap[:LO..HI], clamp[:LO..HI] and sign-extend[:BITS], with commas (default: none)',
        commaList,
      ),
    }),
    ...IMAGES,
    ...TENSOR_CORE,
    ...group('Tensor core:', {
      swap: toggle('--swap', 'give the activation to operand a, and the weight to b'),
    }),
    ...CIRCUIT,
    ...group('Faults:', { fault: option('--fault <site:stuck>', 'only this fault; may be repeated', texts) }),
    ...SAMPLE,
    red: { value: red.value },
    energy: { value: energy.value },
    out: out('dir', "impact.csv, summary.json and the circuit's own figures"),
    replace,
    ...EXECUTOR,
    shard,
  },
  load: async () => (await import('./impact.js')).impact,
  format: async (result, { out }) => (await import('./text.js')).formatImpact(result, out),
};
