// The flags with which the command line ranks and judges campaigns. A program has the summary to look at.
import { choice, commandLineOnly, group, option } from '../../base/options/option.js';
import { texts } from '../../base/options/values.js';
import { DEFAULT_MEASURE, MEASURE_NAMES, type MeasureName } from './measures.js';

export interface ComparisonFlags {
  readonly rank?: MeasureName;
  readonly failIf?: readonly string[];
}

export const COMPARISON = group('Comparison:', {
  rank: commandLineOnly(
    choice('--rank <metric>', 'list the best circuit first, by', MEASURE_NAMES, DEFAULT_MEASURE),
  ),
  failIf: commandLineOnly(
    option(
      '--fail-if <condition>',
      "end with status 1 if it holds for any campaign, as in 'fapr>0.9'",
      texts,
    ),
  ),
});
