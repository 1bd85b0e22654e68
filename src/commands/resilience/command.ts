import type { Command } from '../../base/options/command.js';
import { confidence, out, replace, seed, EXECUTOR } from '../../base/options/common.js';
import { DEFAULTS, PRESETS, METHODS as SAMPLERS, MOST_UPSETS } from './choices.js';
import type { resilience, ResilienceOptions } from './resilience.js';
import { argument, group, required, option, choice } from '../../base/options/option.js';
import { texts, text, wholeNumber, countOrAll } from '../../base/options/values.js';
import { IMAGES } from '../../onnx/images/flags.js';

export const RESILIENCE: Command<typeof resilience, ResilienceOptions> = {
  name: 'resilience',
  usage: '<model...> --inputs <path> --labels <file> --accelerator <name> [options]',
  summary: "a network's accuracy when a flip-flop is upset",
  description: "estimate a network's accuracy given that a flip-flop of its accelerator is upset",
  examples: `
Examples:
  faultmeter resilience lenet5.onnx --inputs images.npy --labels labels.npy \\
    --mean 0.1307 --std 0.3081 --accelerator systolic --out resilience
  faultmeter resilience small.onnx large.onnx --inputs pictures --accelerator mine.yaml --compare 0`,
  arguments: { models: argument('<model...>', 'float32 or int8 ONNX models; several are ranked', texts) },
  options: {
    ...group('Accelerator:', {
      accelerator: required(option('--accelerator <name>', `${PRESETS.join(', ')} or a YAML file`, text)),
    }),
    ...IMAGES,
    ...group('Sample:', {
      sampler: choice('--sampler <name>', 'the one that gives the result', SAMPLERS, DEFAULTS.sampler),
      sample: option(
        '--sample <n>',
        `upsets for the result, and for the software-only estimate (default: ${DEFAULTS.sample})`,
        wholeNumber(1, MOST_UPSETS),
      ),
      compare: option(
        '--compare <n>',
        `upsets for each of the other samplers; 0 leaves them out (default: ${DEFAULTS.compare} at most)`,
        wholeNumber(0, MOST_UPSETS),
      ),
      imagesPerFault: option(
        '--images-per-fault <n>',
        'images to try each upset on, or all (default: 1)',
        countOrAll(MOST_UPSETS),
      ),
      confidence,
      seed: seed('the draws'),
    }),
    out: out('dir', 'summary.json, losses.csv and convergence.csv'),
    ...EXECUTOR,
    replace,
  },
  load: async () => (await import('./resilience.js')).resilience,
  format: async (result, { out }) => (await import('./text.js')).formatResilience(result, out),
};
