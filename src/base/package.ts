import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** The path of a file that ships with faultmeter. It is the same from `src` and from `dist`. */
export function packagePath(relative: string): string {
  return fileURLToPath(new URL(`../../${relative}`, import.meta.url));
}

const manifest = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as {
  version: string;
  dependencies: Record<string, string>;
};

export const VERSION: string = manifest.version;
export const YOSYS_VERSION: string = manifest.dependencies['@yowasp/yosys'];
/** Of the newer Yosys, which reads SystemVerilog. */
export const SLANG_VERSION: string = manifest.dependencies['yosys-slang'].replace(/.*@/, '');
