import type { TracedLayer, TraceSummary } from './trace.js';
import type { SumsSummary } from './sums-summary.js';
import { listSome } from '../../base/errors.js';
import { percent } from '../../base/number-text.js';
import { describePlacement } from '../../onnx/network/array-text.js';
import { count, formatTable, right, left } from '../../base/terminal/format.js';
import { traceEnding } from '../../base/terminal/endings.js';

const isFloat = ({ type }: TracedLayer): boolean => type === 'float32';

export function formatTrace(summary: TraceSummary, out?: string): string {
  const { layers, accuracy, options, sums } = summary;
  const { zeroPoint } = options;
  const table = formatTable<TracedLayer>(
    [
      right('#', ({ number }) => String(number)),
      left('layer', ({ name }) => name),
      left('operator', ({ op }) => op),
      left('activations', ({ type }) => type),
      right('M x N x K', ({ rows, columns, depth }) => `${rows} x ${columns} x ${depth}`),
      right('multiplications', ({ operations }) => count(operations)),
    ],
    layers,
  );
  const stored = zeroPoint === 'keep' ? 'the stored activation' : 'the activation less its zero point';
  const trace = sums
    ? `${count(sums.rows)} distinct rows in ${count(sums.kept)} operations`
    : `${count(summary.pairs)} distinct pairs in ${count(summary.operations)} multiplications`;
  const lines = [
    describePlacement(options, summary.load),
    layers.some(isFloat) && 'The operands of float layers were quantized to -127..127, with no zero point.',
    !layers.every(isFloat) && `Operand a is the weight, and b ${stored} (--zero-point ${zeroPoint}).`,
    ...(sums ? describeSums(sums, summary) : []),
    accuracy === null
      ? `Ran ${count(summary.images)} images. Add --labels to see the accuracy, which shows wrong preprocessing.`
      : `Accuracy: ${percent(accuracy.value, 2)} on ${count(summary.images)} images.`,
    traceEnding(out, trace),
  ];
  return `${table}\n\n${lines.filter(Boolean).join('\n')}`;
}

function describeSums(
  { operations, kept, isSampled, zeroFilled, addend }: SumsSummary,
  { options: { terms = 1, multiplier }, layers, seed }: TraceSummary,
): (string | false | null)[] {
  const unit = multiplier === 'all' ? 'Their units do' : 'Its unit does';
  const work = `${unit} ${count(operations)} operations of ${count(terms)} ${terms === 1 ? 'term' : 'terms'}`;
  const start = layers.every(isFloat) ? 'the bias' : 'the bias, the terms for the zero points';
  return [
    isSampled
      ? `${work}. The trace is a uniform sample of ${count(kept)}, drawn with --seed ${seed}; --operations sets its size.`
      : `${work}, and the trace holds them all.`,
    zeroFilled.length > 0 && `An output's last run is filled with zeros in ${listSome(zeroFilled, 3)}.`,
    addend &&
      `Operand c is ${start} and the output's earlier products. It ranges from ${count(addend.least)} to ${count(addend.largest)}.`,
    addend &&
      addend.withoutBias.length > 0 &&
      `The bias is taken as 0 in ${listSome(addend.withoutBias, 3)}: only a constant for each output channel in the node itself counts, not a later Add or BatchNormalization.`,
  ];
}
