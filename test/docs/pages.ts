// The pages of the manual, taken apart.
import { readdirSync, readFileSync } from 'node:fs';
import { packagePath } from '../../src/base/package.js';

export const PAGES = [
  'README.md',
  'traces/README.md',
  ...readdirSync(packagePath('docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

const FENCED = /^```(\w*)\n([^]*?)^```$/gm;
const textOf = (page: string) => readFileSync(packagePath(page), 'utf8');

export const proseOf = (page: string) => textOf(page).replace(FENCED, '');

export const blocksOf = (page: string) =>
  Array.from(textOf(page).matchAll(FENCED), ([, language, code]) => ({ language, code }));

export interface Example {
  readonly kind: 'shell' | 'module';
  readonly code: string;
  /** What a console block shows below the command, or a module in the comments after `console.log`. */
  readonly output?: string;
}

/** In the order of the page, since one may read what another wrote. */
export function examplesOf(page: string): Example[] {
  return blocksOf(page).flatMap(({ language, code }): Example[] => {
    if (language === 'ts')
      return [{ kind: 'module', code, output: code.match(/(?<=^console\.log.*; \/\/ ).*\n/gm)?.join('') }];
    const joined = code.replace(/\\\n */g, '');
    const parts = language === 'console' ? joined.split(/^\$ /m) : joined.split('\n');
    return parts
      .map((part) => part.split('\n'))
      .filter(([line]) => /\bfaultmeter /.test(line.replace(/#.*/, '')))
      .map(([line, ...shown]) => ({
        kind: 'shell',
        code: line,
        output: shown.join('\n').trimEnd() ? shown.join('\n') : undefined,
      }));
  });
}
