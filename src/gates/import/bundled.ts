import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { packagePath } from '../../base/package.js';

export function bundledCircuits(): string[] {
  const files = readdirSync(packagePath('circuits')).filter((file) => file.endsWith('.yaml'));
  return files.map((file) => basename(file, '.yaml')).sort();
}
