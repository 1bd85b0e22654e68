import type { Command } from 'commander';
import { SAFETY } from '../options/results.js';
import { addFlags } from './flags.js';

export const addSafetyFlags = (command: Command): Command => addFlags(command, SAFETY);
