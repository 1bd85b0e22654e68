// The options of `trace`, `impact`, `plan`, `inject` and `resilience`.
import type { ImpactOptions } from '../../commands/impact/impact.js';
import type { InjectOptions } from '../../commands/inject/inject.js';
import { FAULT_MODELS, GROUPINGS, METHODS, PLANNED_METHODS, STRATA } from '../../commands/plan/choices.js';
import type { PlanOptions } from '../../commands/plan/plan.js';
import { DEFAULTS, PRESETS, METHODS as SAMPLERS } from '../../commands/resilience/choices.js';
import type { ResilienceOptions } from '../../commands/resilience/resilience.js';
import type { TraceOptions } from '../../commands/trace/trace.js';
import { CIRCUIT, RUN, SAMPLE } from './circuits.js';
import {
  confidence,
  EXECUTOR,
  HOOKS,
  MARGIN,
  onWarning,
  out,
  replace,
  seed,
  shard,
  threads,
} from '../../base/options/common.js';
import { choice, type Declared, group, option, required, toggle } from '../../base/options/option.js';
import {
  atCommas,
  commaList,
  countOrAll,
  decimal,
  fraction,
  listOf,
  text,
  textOrNumber,
  texts,
  type Value,
  wholeNumber,
} from '../../base/options/values.js';

const PER_CHANNEL = 'one number, or one per channel, such as 0.485,0.456,0.406';

/** Takes a list as pasted from Python too. */
const perChannel: Value<number[]> = {
  ...listOf(PER_CHANNEL, decimal(PER_CHANNEL), (text) =>
    text.replace(/^[\s[(]+|[\s,\])]+$/g, '').split(/\s*,\s*|\s+/),
  ),
  join: undefined,
};

/** Of every command that runs a network. */
export const IMAGES = group('Images:', {
  inputs: required(
    option(
      '--inputs <path>',
      'a .npy or IDX file, gzipped or not, or a folder of PNG and JPEG images with a subfolder per class',
      text,
    ),
  ),
  labels: option('--labels <file>', 'the class of each image, as .npy or IDX', text),
  limit: option(
    '--limit <n>',
    'take only n images: the first, or of a folder some of each class',
    wholeNumber(1),
  ),
  scale: option(
    '--scale <number>',
    'a pixel x becomes (x / scale - mean) / std (default: 255 for bytes, 1 for floats)',
    decimal('the number that pixels are divided by, such as 255 or 127.5'),
  ),
  mean: option('--mean <values>', 'one value, or one per channel with commas (default: 0)', perChannel),
  std: option('--std <values>', 'one value, or one per channel with commas (default: 1)', perChannel),
});

const layers = option(
  '--layers <list>',
  'only these: names (* for any text), numbers from 0 or ranges like 2-5',
  listOf('a list of names, numbers and ranges', textOrNumber, atCommas),
);

const triple: Value<string> = {
  expected: 'a string or three numbers',
  read: (given) => (Array.isArray(given) && given.every(Number.isInteger) ? given.join() : text.read(given)),
};

const TENSOR_CORE = group('Tensor core:', {
  array: option('--array <shape>', 'rows, columns and depth (default: 16x16x16)', triple),
  multiplier: option('--multiplier <position>', 'i,j,k, random or all (default: 0,0,0)', triple),
  layers,
  zeroPoint: choice(
    '--zero-point <mode>',
    "what happens to an int8 activation's zero point before the multiplier",
    ['keep', 'subtract'],
    'keep',
  ),
  seed: seed('random choices'),
});

export const TRACE = {
  ...IMAGES,
  ...TENSOR_CORE,
  out: out('file', 'the trace, as CSV,'),
  threads,
  ...HOOKS,
} satisfies Declared<TraceOptions>;

export const IMPACT = {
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
  red: { value: RUN.red.value },
  energy: { value: RUN.energy.value },
  out: out('dir', "impact.csv, summary.json and the circuit's own figures"),
  replace,
  ...EXECUTOR,
  shard,
} satisfies Declared<ImpactOptions>;

/** Which weight faults there are. */
const POPULATION = group('Faults:', {
  faultModel: choice('--fault-model <model>', 'in each bit of each weight', FAULT_MODELS, 'stuck-at'),
  layers,
  by: choice('--by <group>', 'meet the margin in each', GROUPINGS, 'network, or layer-bit if data-aware'),
});

export const PLAN = {
  model: { value: text },
  ...POPULATION,
  ...group('Faults:', {
    population: option('--population <n>', 'the number of faults, in place of a model', wholeNumber(1)),
  }),
  ...group('Sample:', {
    method: choice(
      '--method <method>',
      'size for one rate, or for a guess of each bit from the weights',
      PLANNED_METHODS,
      'one-step',
    ),
    ...MARGIN,
    p: option('--p <share>', 'the expected failure rate (default: 50%, the worst case)', fraction),
  }),
  onWarning,
} satisfies Declared<PlanOptions>;

const oneOrAll: Value<1 | 'all'> = {
  expected: '1 or all',
  read(given) {
    const count = countOrAll.read(given);
    return count === 1 || count === 'all' ? count : undefined;
  },
};

export const INJECT = {
  ...IMAGES,
  ...POPULATION,
  ...group('Sample:', {
    method: choice('--method <method>', 'how the sample is sized', METHODS, 'iterative'),
    ...MARGIN,
    imagesPerFault: option(
      '--images-per-fault <n>',
      'images to try each fault on: 1 or all (default: 1, or all if exhaustive)',
      oneOrAll,
    ),
    strata: choice(
      '--strata <kind>',
      'sample each bit apart, and only faults that change it',
      STRATA,
      'bit for iterative and halving',
    ),
    startMargin: option(
      '--start-margin <share>',
      'of the first round (default: 5%, or 3% for a margin below 1%)',
      fraction,
    ),
    p: option('--p <share>', 'the rate that one-step is sized for (default: 50%)', fraction),
    seed: seed('the draws'),
  }),
  out: out('dir', 'summary.json, the counts and the log of the rounds'),
  ...EXECUTOR,
  shard,
  replace,
} satisfies Declared<InjectOptions>;

export const RESILIENCE = {
  ...group('Accelerator:', {
    accelerator: required(option('--accelerator <name>', `${PRESETS.join(', ')} or a YAML file`, text)),
  }),
  ...IMAGES,
  ...group('Sample:', {
    sampler: choice('--sampler <name>', 'the one that gives the result', SAMPLERS, DEFAULTS.sampler),
    sample: option(
      '--sample <n>',
      `upsets for the result, and for the software-only estimate (default: ${DEFAULTS.sample})`,
      wholeNumber(1),
    ),
    compare: option(
      '--compare <n>',
      `upsets for each of the other samplers; 0 leaves them out (default: ${DEFAULTS.compare} at most)`,
      wholeNumber(0),
    ),
    imagesPerFault: option(
      '--images-per-fault <n>',
      'images to try each upset on, or all (default: 1)',
      countOrAll,
    ),
    confidence,
    seed: seed('the draws'),
  }),
  out: out('dir', 'summary.json, losses.csv and convergence.csv'),
  ...EXECUTOR,
  replace,
} satisfies Declared<ResilienceOptions>;
