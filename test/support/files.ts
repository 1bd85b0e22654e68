import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { JOURNAL_FOLDER } from '../../src/base/executor/journal.js';
import { sha256 } from '../../src/base/io/files.js';
import { packagePath } from '../../src/base/package.js';
import { readLedgers, writeLedger } from '../../src/base/store/ledger.js';

export const fixture = (name: string) => packagePath(`test/fixtures/${name}`);

/** Data that may not be shipped lies beside the checkout. Tests skip without it. */
export const shared = (name: string) => packagePath(`../shared/${name}`);
export const hasShared = existsSync(shared('README.md'));

/** A new folder with these files. Returns a function that gives paths in it. */
export function scratch(files: Record<string, string | Uint8Array> = {}) {
  const folder = mkdtempSync(join(process.env.FAULTMETER_TEST_ROOT as string, 'case-'));
  const path = (name = '') => join(folder, name);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
  }
  return path;
}

/** The text of every file below a folder, hidden ones too. */
export function contentsOf(folder: string) {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort();
  const files = names.filter((name) => statSync(join(folder, name)).isFile());
  return Object.fromEntries(files.map((name) => [name, readFileSync(join(folder, name), 'utf8')]));
}

/** Makes the files that a test has edited in a result folder pass for faultmeter's own. */
export function signAgain(folder: string) {
  for (const [command, ledger] of readLedgers(folder)) {
    const files = ledger.map(({ file }) => file).filter((file) => existsSync(join(folder, file)));
    const entries = files.map((file) => ({ file, sha256: sha256(readFileSync(join(folder, file))) }));
    writeLedger(folder, command, entries);
  }
}

/** What a stopped run left in its folder, apart from finished tasks. */
export const litterIn = (out: string) =>
  existsSync(out) ? readdirSync(out).filter((name) => name !== JOURNAL_FOLDER) : [];
