// A view is a word whose errors the kernel sums. Each hardening takes one or two beside view 0, the plain result.
import { type Hardening, isDetection } from '../../metrics/hardening.js';
import type { Sums } from '../../metrics/sums.js';
import { type Columns, minus } from '../../../base/columns.js';
import type { ViewSums } from '../kernel/totals.js';
import { FALSE, type Literal } from '../../graph/literal.js';
import type { Software } from './software.js';
import { constantWord, resized, type Word } from '../../graph/words.js';

/** Its bits are literals at first, then nodes, and in a program nets. */
export interface View<Bit = number> {
  readonly word: readonly Bit[];
  /** Its fault-free value is what the word is compared with. */
  readonly reference: readonly Bit[];
  /** No error counts where this is 1. */
  readonly mask: Bit;
  /** Whether to count what it made of the errors of view 0. */
  readonly isCorrection: boolean;
}

export function mapView<Bit>(
  { word, reference, mask, isCorrection }: View<Bit>,
  convert: (bit: Bit) => number,
): View {
  return { word: word.map(convert), reference: reference.map(convert), mask: convert(mask), isCorrection };
}

/** One lane's views. */
export function viewsOf(
  software: Software,
  reference: Word,
  hardenings: readonly Hardening[],
): View<Literal>[] {
  const plain: View<Literal> = { word: software.result, reference, mask: FALSE, isCorrection: false };
  const views = hardenings.flatMap((hardening): View<Literal>[] => {
    if (hardening.kind === 'none') return [];
    if (!isDetection(hardening))
      return [{ ...plain, word: software.corrected(hardening), isCorrection: true }];
    // A detection takes two: the errors that it misses, and its flag as a word, whose "errors" are the flagged results.
    const flag = software.flag(hardening);
    const flags = {
      word: resized([flag], reference.length, false),
      reference: constantWord(0n, reference.length),
    };
    return [
      { ...plain, mask: flag },
      { ...plain, ...flags },
    ];
  });
  return [plain, ...views];
}

export function viewCount(hardenings: readonly Hardening[]): number {
  const added = hardenings.filter(({ kind }) => kind !== 'none');
  return 1 + added.length + added.filter(isDetection).length;
}

/** One hardening's sums, from those of the views. Only whole numbers are subtracted. */
export function sumsFromViews(
  hardenings: readonly Hardening[],
  index: number,
  views: readonly ViewSums[],
): Columns<Sums> {
  const { sums: raw } = views[0];
  const hardening = hardenings[index];
  if (hardening.kind === 'none') return raw;
  const first = viewCount(hardenings.slice(0, index));
  const { sums, ...changes } = views[first];
  const before = { errors: raw.errors, wrongOperations: raw.wrongOperations, worst: raw.worst };
  if (!isDetection(hardening)) {
    const falseAlarms = minus(sums.wrongOperations, minus(raw.wrongOperations, changes.corrected));
    const detected = new Float64Array(falseAlarms.length);
    return { ...sums, outcome: { before, ...changes, detected, falseAlarms, undetectedWorst: null } };
  }
  const detected = minus(raw.wrongOperations, sums.wrongOperations);
  const falseAlarms = minus(views[first + 1].sums.wrongOperations, detected);
  const undetected = { undetectedWorst: sums.worst, undetectedDistance: sums.weightedDistance };
  return { ...raw, outcome: { before, ...changes, detected, falseAlarms, ...undetected } };
}
