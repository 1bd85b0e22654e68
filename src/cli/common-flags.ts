// For the flags that only the command line has.
import type { Option } from 'commander';
import { choice as declareChoice } from '../options/option.js';
import { flagsOf } from './flags.js';

export interface OutputFlags {
  readonly out?: string;
  readonly json?: true;
}

export const choice = (...args: Parameters<typeof declareChoice>): Option =>
  flagsOf(declareChoice(...args))[0];
