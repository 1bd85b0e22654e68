import { InputError, quote } from '../../base/errors.js';
import { type ExecutorOptions, withExecutor } from '../../base/executor/executor.js';
import { withCommas } from '../../base/number-text.js';
import { checkResults, writeResults } from '../../base/store/common.js';
import { seedOf } from '../../base/seed.js';
import { confidenceOf } from '../../base/stats/interval.js';
import { generatorFor } from '../../base/stats/random.js';
import { guessingWarnings } from '../../onnx/network/classes.js';
import type { ImageOptions, LabelledImages } from '../../onnx/images/images.js';
import { labelled } from '../../onnx/images/labels.js';
import { type Network, openClassifier, type Opened } from '../../onnx/network/network.js';
import { runtimeVersion } from '../../onnx/model/runtime.js';
import { type Accelerator, hardeningWarnings, loadAccelerator } from './accelerator.js';
import { Estimator } from './estimate.js';
import { findingsOf } from './findings.js';
import { FILES, filesOf, type ResilienceSummary } from './folder.js';
import { measure } from './measure.js';
import { DEFAULTS, type Method, type Sampler, SAMPLERS } from './choices.js';
import { drawSample, everyUpset, MOST_UPSETS, type Sample } from './samplers.js';
import { type Cell, hardwareCells, softwareCells } from './sites.js';
import type { Progress } from '../../base/hooks.js';
import { summaryHead } from '../../base/store/summary.js';

export interface ResilienceOptions extends ImageOptions, ExecutorOptions {
  /** `systolic`, `nvdla` or a YAML file. */
  readonly accelerator: string;
  /** The one that gives the result; `loss` unless given. */
  readonly sampler?: Method;
  /** Upsets for the result, and as many for the software-only estimate. */
  readonly sample?: number;
  /** Upsets for each of the other samplers; 0 leaves them out. */
  readonly compare?: number;
  readonly imagesPerFault?: number | 'all';
  readonly confidence?: number;
  readonly seed?: number;
  readonly onProgress?: (progress: Progress) => void;
}

type Settings = ResilienceSummary['options'] & { readonly seed: number };

/** The accuracy of networks on an accelerator, given that a flip-flop is upset, as `faultmeter resilience` finds it. */
export async function resilience(
  models: readonly string[],
  options: ResilienceOptions,
): Promise<ResilienceSummary> {
  const { out, onWarning, onProgress } = options;
  const [settings, seed] = [settingsOf(options), seedOf(options.seed)];
  const accelerator = loadAccelerator(options.accelerator);
  if (out !== undefined)
    checkResults(out, 'resilience', Object.values(FILES), {
      scope: { models: models.map((model) => ({ model })) },
      replace: options.replace,
    });

  // All are opened before any runs, so that a bad last one costs no time.
  const subjects = await openModels(models, options);
  const warnings = [
    ...hardeningWarnings(accelerator),
    ...new Set(subjects.flatMap((subject) => subject.warnings)),
  ];
  for (const warning of warnings) onWarning?.(warning);

  return withExecutor(options, async (executor) => {
    const found = [];
    for (const [at, { model, network, images, inputs }] of subjects.entries()) {
      const report = (done: number): void =>
        onProgress?.({ stage: 'infer', done: (at + done) / subjects.length, label: model });
      report(0);
      const samples = samplesOf(network, images.count, accelerator, { ...settings, seed });
      const trials = samples.flatMap(({ draws }) => draws);
      const measured = await measure(network, images, trials, executor, report);
      const [main, software, ...others] = samples.map(
        (one) => new Estimator(one, measured, settings.confidence),
      );
      for (const warning of guessingWarnings(network, measured.standardAccuracy)) {
        warnings.push(warning);
        onWarning?.(warning);
      }
      found.push({
        model,
        ...findingsOf(network, accelerator, { main, software, others }, { ...measured, ...settings }),
        inputs,
        preprocessing: images.preprocessing,
      });
    }
    const ranked = found.toSorted((x, y) => y.resiliencyAccuracy - x.resiliencyAccuracy);
    const [best] = ranked;
    const summary: ResilienceSummary = {
      ...summaryHead('resilience', await runtimeVersion()),
      model: best.model,
      standardAccuracy: best.standardAccuracy,
      resiliencyAccuracy: best.resiliencyAccuracy,
      low: best.low,
      high: best.high,
      options: settings,
      seed,
      images: subjects[0].images.count,
      accelerator,
      models: ranked.map((one) => ({
        rank: 1 + ranked.findIndex((other) => other.resiliencyAccuracy === one.resiliencyAccuracy),
        isBehind: one.high < best.low,
        ...one,
      })),
      tasks: executor.tasks,
      warnings,
    };
    if (out !== undefined) await writeResults(out, summary, filesOf(summary), options.signal);
    return summary;
  });
}

function settingsOf(options: ResilienceOptions): ResilienceSummary['options'] {
  const {
    sampler = DEFAULTS.sampler,
    sample = DEFAULTS.sample,
    compare = Math.min(sample, DEFAULTS.compare),
    imagesPerFault = DEFAULTS.imagesPerFault,
  } = options;
  const check = (flag: string, value: number, least: number): void => {
    if (!(Number.isInteger(value) && value >= least && value <= MOST_UPSETS))
      throw new InputError(
        `${flag} takes a whole number from ${least} to ${withCommas(MOST_UPSETS)}, not ${value}.`,
      );
  };
  check('--sample', sample, 1);
  check('--compare', compare, 0);
  if (imagesPerFault !== 'all') check('--images-per-fault', imagesPerFault, 1);
  return { sampler, sample, compare, imagesPerFault, confidence: confidenceOf(options.confidence) };
}

interface Subject extends Opened {
  readonly model: string;
  readonly images: LabelledImages;
}

async function openModels(models: readonly string[], options: ImageOptions): Promise<Subject[]> {
  if (models.length === 0) throw new InputError('Give at least one ONNX model.');
  const twice = models.find((model, at) => models.indexOf(model) < at);
  if (twice !== undefined) throw new InputError(`The model ${quote(twice)} is given twice. Give it once.`);
  const subjects: Subject[] = [];
  for (const model of models) {
    const opened = await openClassifier(model, options);
    subjects.push({ ...opened, model, images: labelled(opened.images) });
  }
  return subjects;
}

/** That of the result, that of the software-only estimate, and those to compare with. */
function samplesOf(network: Network, images: number, accelerator: Accelerator, settings: Settings): Sample[] {
  const { sampler, sample, compare, seed } = settings;
  const imagesPerFault =
    settings.imagesPerFault === 'all' ? images : Math.min(images, settings.imagesPerFault);
  const [hardware, software] = [hardwareCells(network.layers, accelerator), softwareCells(network.layers)];
  const draw = (method: Sampler, cells: Cell[], samples: number, purpose: string = method): Sample =>
    drawSample(
      method,
      cells,
      { samples, images, imagesPerFault },
      generatorFor(seed, `resilience ${purpose}`),
    );
  const first =
    sampler === 'exhaustive'
      ? [hardware, software].map((cells) => everyUpset(network, cells, images))
      : [draw(sampler, hardware, sample), draw('loss', software, sample, 'software')];
  const others = SAMPLERS.filter((method) => method !== sampler && compare > 0);
  return [...first, ...others.map((method) => draw(method, hardware, compare))];
}
