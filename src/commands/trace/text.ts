import type { TracedLayer, TraceSummary } from './trace.js';
import { percent } from '../../base/number-text.js';
import { describePlacement } from '../../onnx/network/array-text.js';
import { count, formatTable, right, left } from '../../base/terminal/format.js';
import { traceEnding } from '../../base/terminal/endings.js';

export function formatTrace(summary: TraceSummary, out?: string): string {
  const { layers, accuracy, options } = summary;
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
  const isFloat = ({ type }: TracedLayer): boolean => type === 'float32';
  const stored = zeroPoint === 'keep' ? 'the stored activation' : 'the activation less its zero point';
  const trace = `${count(summary.pairs)} distinct pairs in ${count(summary.operations)} multiplications`;
  const lines = [
    describePlacement(options, summary.load),
    layers.some(isFloat) && 'The operands of float layers were quantized to -127..127, with no zero point.',
    !layers.every(isFloat) && `Operand a is the weight, and b ${stored} (--zero-point ${zeroPoint}).`,
    accuracy === null
      ? `Ran ${count(summary.images)} images. Add --labels to see the accuracy, which shows wrong preprocessing.`
      : `Accuracy: ${percent(accuracy.value, 2)} on ${count(summary.images)} images.`,
    traceEnding(out, trace),
  ];
  return `${table}\n\n${lines.filter(Boolean).join('\n')}`;
}
