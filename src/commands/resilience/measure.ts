// Cuts the inferences into tasks, each a range of images and some of the upsets that they meet.
import { share } from '../../base/executor/shared.js';
import type { Executor } from '../../base/executor/task.js';
import type { LabelledImages } from '../../onnx/images/images.js';
import type { Network } from '../../onnx/network/network.js';
import { sizeOf } from '../../onnx/model/shape.js';
import type { Trial } from './samplers.js';
import { isCrash } from './sites.js';
import { UPSETS, type UpsetsTask, noCounts } from './tasks.js';
import { rangesOf, runEach, type ImageRange } from '../../onnx/network/tasks.js';
import type { Advance } from '../../base/hooks.js';
import { sumOf } from '../../base/lists.js';

const MOST_IMAGES_PER_TASK = 256;
const MOST_PIXELS_PER_TASK = 2 ** 22;
/** Enough that the exact pass, which each task repeats, costs little. */
const INFERENCES_PER_TASK = 4096;

/** Shares of a trial's images. */
export interface Harm {
  readonly accuracy: number;
  /** Against the same images without the upset. Negative if the upset happens to help. */
  readonly loss: number;
  readonly sdc: number;
}

export interface Measurement {
  readonly standardAccuracy: number;
  /** A crash is not run; only its accuracy means anything. */
  readonly harms: ReadonlyMap<Trial, Harm>;
}

/** `advance` gets shares of the whole. */
export async function measure(
  network: Network,
  images: LabelledImages,
  trials: readonly Trial[],
  executor: Executor,
  advance: Advance,
): Promise<Measurement> {
  const { count } = images;
  const work = count + sumOf(trials, (trial) => (isCrash(trial) ? 0 : trial.images));
  const size = Math.min(MOST_IMAGES_PER_TASK, MOST_PIXELS_PER_TASK / sizeOf(network.imageDims));
  const lots = lotsOf(rangesOf(network, images, size), trials, count);
  const shared = share(network);
  const inputOf = ({ range, positions }: Lot): UpsetsTask => ({
    ...range,
    network: shared,
    count,
    trials: positions.map((at) => bare(trials[at])),
  });
  const total = noCounts(trials);
  for await (const [lot, found] of runEach(executor, UPSETS, lots, inputOf)) {
    for (const [at, { faulty, faultFree, changed }] of found.trials.entries()) {
      const sums = total.trials[lot.positions[at]];
      sums.faulty += faulty;
      sums.faultFree += faultFree;
      sums.changed += changed;
    }
    if (lot.isFirst) total.correct += found.correct;
    advance((lot.inferences + (lot.isFirst ? lot.range.labels.length : 0)) / work);
  }
  const harmOf = ({ images }: Trial, at: number): Harm => {
    const { faulty, faultFree, changed } = total.trials[at];
    return { accuracy: faulty / images, loss: (faultFree - faulty) / images, sdc: changed / images };
  };
  const harms = new Map(trials.map((trial, at) => [trial, harmOf(trial, at)]));
  return { standardAccuracy: total.correct / count, harms };
}

/** The work of one task. */
interface Lot {
  readonly range: ImageRange;
  /** Whether no earlier lot has this range. */
  readonly isFirst: boolean;
  /** Of its trials, among all. */
  readonly positions: number[];
  inferences: number;
}

async function* lotsOf(
  ranges: AsyncIterable<ImageRange>,
  trials: readonly Trial[],
  count: number,
): AsyncGenerator<Lot> {
  for await (const range of ranges) {
    const overlap = (first: number, length: number): number =>
      Math.max(0, Math.min(range.end, first + length) - Math.max(range.start, first));
    let lot: Lot = { range, isFirst: true, positions: [], inferences: 0 };
    for (const [at, trial] of trials.entries()) {
      const inferences = overlap(trial.first, trial.images) + overlap(trial.first - count, trial.images);
      if (inferences === 0 || isCrash(trial)) continue;
      if (lot.inferences >= INFERENCES_PER_TASK) {
        yield lot;
        lot = { range, isFirst: false, positions: [], inferences: 0 };
      }
      lot.positions.push(at);
      lot.inferences += inferences;
    }
    yield lot;
  }
}

/** Without what a draw has beside. */
function bare({ layer, type, bit, reuse, variable, moment, first, images }: Trial): Trial {
  return { layer, type, bit, reuse, variable, moment, first, images };
}
