import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { InputError } from '../../../src/base/errors.js';
import { packagePath } from '../../../src/base/package.js';
import { loadWorkloads } from '../../../src/gates/workload/load.js';
import {
  type LoadedWorkload,
  type LoadOptions,
  operandsAt,
  type Workload,
} from '../../../src/gates/workload/workload.js';
import { scratch } from '../../support/files.js';
import { type Signature, integerOperands } from '../../../src/gates/numbers/operands.js';

export const signed = (...widths: number[]): Signature => integerOperands(widths, true);
export const unsigned = (...widths: number[]): Signature => integerOperands(widths, false);

export const folder = scratch()();

export const fixture = (name: string): string => packagePath(`test/gates/workload/fixtures/${name}`);

export function fileOf(content: string | Uint8Array, name = 'trace.csv'): string {
  const path = join(folder, name);
  writeFileSync(path, content);
  return path;
}

export async function load(
  trace: string,
  signature = signed(8, 8),
  options: Partial<LoadOptions> = {},
): Promise<LoadedWorkload> {
  return (await loadWorkloads(trace, [signature], { seed: 1, ...options }))[0];
}

/** Each pair as "a,b,count". */
export function linesOf(workload: Workload): string[] {
  return Array.from(workload.counts, (count, pair) => [...operandsAt(workload, pair), count].join());
}

export async function read(
  content: string | Uint8Array,
  signature?: Signature,
  options?: Partial<LoadOptions>,
): Promise<string[]> {
  return linesOf((await load(fileOf(content), signature, options)).workload);
}

/** The pairs and the warnings. */
export async function outcome(loading: Promise<LoadedWorkload>): Promise<[string[], string[]]> {
  const { workload, warnings } = await loading;
  return [linesOf(workload), warnings];
}

/** The message of the `InputError` that `work` must end in. */
export async function refusal(work: Promise<unknown>): Promise<string> {
  const error = await work.catch((thrown: unknown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  return (error as InputError).message;
}

export interface Row {
  operands: bigint[];
  count: number;
}

/** The obvious way to merge and sort, to compare with. */
export function naiveLines(rows: readonly Row[]): string[] {
  const merged = new Map<string, Row>();
  for (const { operands, count } of rows) {
    merged.set(operands.join(), { operands, count: count + (merged.get(operands.join())?.count ?? 0) });
  }
  const difference = (x: Row, y: Row): bigint =>
    x.operands.map((value, at) => value - y.operands[at]).find(Boolean) ?? 0n;
  return [...merged.values()]
    .filter(({ count }) => count > 0)
    .sort((x, y) => (difference(x, y) < 0n ? -1 : 1))
    .map(({ operands, count }) => [...operands, count].join());
}
