// How every command ends: its results as JSON or as text, and a line on where they are.
import { printable } from '../../base/errors.js';
import type { Shard } from '../../base/store/shard.js';
import type { OutputFlags } from './common-flags.js';

/** A shard has no figures to show. `format` may load its tables on demand. */
export async function print(
  { json, out = '' }: OutputFlags,
  summary: object,
  format: () => string | Promise<string>,
): Promise<void> {
  const { shard } = summary as { readonly shard?: Shard };
  if (json) writeOut(`${JSON.stringify(summary, bigAsText, 2)}\n`);
  else if (shard)
    writeOut(
      `Wrote shard ${shard.index} of ${shard.count} to ${printable(out)}. When all are done: faultmeter merge DIR... --out DIR\n`,
    );
  else writeOut(`${await format()}\n`);
}

/** Where a disk fills up, Node takes a part of the text for all of it. Only the next write fails, so there is one. */
export function writeOut(text: string): void {
  process.stdout.write(text.slice(0, -1));
  process.stdout.write(text.slice(-1));
}

function bigAsText(_: string, value: unknown): unknown {
  return typeof value === 'bigint' ? String(value) : value;
}
