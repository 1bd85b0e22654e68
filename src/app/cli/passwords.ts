import { InputError } from '../../base/errors.js';

/** Taken for a circuit or a file, a URL would reach messages and results with its password. */
export function checkRedisUrls(argv: readonly string[], queue?: string): void {
  if (argv.some((word) => /rediss?:\/\//i.test(word) && word !== queue && word !== `--queue=${queue}`))
    throw new InputError('A Redis URL belongs after --queue, and only one.');
}

/** A usage error quotes the argument that it does not know. */
export function withoutPasswords(text: string): string {
  return text.replace(/(rediss?:\/+).*@/gi, '$1***@');
}
