import { printable } from '../../base/errors.js';
import type { Shard } from '../../base/store/shard.js';

export function asJson(summary: object): string {
  return JSON.stringify(summary, (_, value) => (typeof value === 'bigint' ? String(value) : value), 2);
}

/** A shard has no figures to show, so this stands for its command's text. */
export function shardEnding({ shard }: { readonly shard?: Shard }, out: string): string | undefined {
  return (
    shard &&
    `Wrote shard ${shard.index} of ${shard.count} to ${printable(out)}. When all are done: faultmeter merge DIR... --out DIR`
  );
}

/** Where a disk fills up, Node takes a part of the text for all of it. Only the next write fails, so there is one. */
export function writeOut(text: string): void {
  process.stdout.write(text.slice(0, -1));
  process.stdout.write(text.slice(-1));
}
