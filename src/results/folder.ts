import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { fileError, InputError, printable } from '../errors.js';
import { sha256, writeWhole } from '../files.js';
import { ownedName, type Owner, ownerOf } from '../owner.js';
import { SUMMARY_FILE } from './summary.js';

const STAGING_PREFIX = '.partial-';
const LEDGER_PREFIX = '.faultmeter-';
const LEDGER_LINE = /^[\da-f]{64} {2}(?:\w[\w.+-]*\/)*\w[\w.+-]*$/;

/**
 * A folder that users may keep their own files in. New files wait in a hidden folder until all are
 * complete, and replace only what faultmeter wrote and nobody has changed since.
 */
export class OutputFolder {
  /** The hash of each waiting file, by its path in the folder. */
  private readonly staged = new Map<string, string>();
  private staging?: string;
  private unmake?: () => void;

  /** Lists the hash and path of each file that the command put into the folder, as `sha256sum` does. */
  private readonly ledger: string;

  /** Commands can share a folder: each replaces only its own files. */
  constructor(
    private readonly path: string,
    command: string,
  ) {
    this.ledger = join(path, LEDGER_PREFIX + command);
    checkNamed(path);
  }

  /** Refuses if any of these files is there, and is not ours to replace. */
  checkFree(files: Iterable<string>): void {
    const ledger = this.readLedger();
    for (const file of files) {
      const path = join(this.path, file);
      if (!this.guard(() => fs.lstatSync(path, { throwIfNoEntry: false })) || this.isOurs(file, ledger))
        continue;
      const owner = this.commandOf(file);
      if (owner) {
        throw new InputError(
          `${printable(this.path)} holds the results of "faultmeter ${printable(owner)}", which these would replace. Choose another --out, or delete that folder.`,
        );
      }
      throw new InputError(
        `${printable(path)} is in the way: faultmeter did not write it, or it was changed since. Move it, or choose another --out.`,
      );
    }
  }

  open(): void {
    this.unmake = makeFolder(this.path);
    this.guard(() => {
      removeStaging(this.path, ({ isAlive }) => isAlive === false);
      const staging = join(this.path, ownedName(STAGING_PREFIX));
      fs.mkdirSync(staging);
      this.staging = staging;
    });
  }

  has(file: string): boolean {
    return this.staged.has(file);
  }

  async stage(file: string, chunks: Iterable<string | Uint8Array>): Promise<void> {
    const hash = createHash('sha256');
    const path = this.stagedPath(file);
    this.guard(() => fs.writeFileSync(path, ''));
    for (const chunk of chunks) {
      const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
      this.guard(() => fs.appendFileSync(path, bytes));
      hash.update(bytes);
      // Lets an interrupt through, at a moment when no write is under way.
      await setImmediate();
    }
    this.staged.set(file, hash.digest('hex'));
  }

  /** Moves the files in, in the order of staging, and removes those of earlier runs unless they are to be kept. */
  commit(isKept: (path: string) => boolean = () => false): void {
    this.checkFree(this.staged.keys());
    const before = this.readLedger();
    const now = [...this.staged].map(([file, hash]) => `${hash}  ${file}`);
    this.guard(() => {
      for (const file of this.staged.keys())
        fs.mkdirSync(dirname(join(this.path, file)), { recursive: true });
      if (this.staged.has(SUMMARY_FILE)) new OutputFolder(this.path, 'report').withdraw();
      // With both lists in the ledger, a crash halfway leaves no file that the next run would take for a stranger's.
      this.writeLedger([...before, ...now]);
      for (const file of this.staged.keys()) fs.renameSync(this.stagedPath(file), join(this.path, file));
      for (const line of before) {
        const file = line.split('  ')[1];
        const path = resolve(this.path, file);
        if (this.staged.has(file) || !this.isOurs(file, before)) continue;
        if (isKept(path)) now.push(line);
        else fs.rmSync(path);
      }
      this.writeLedger(now);
    });
  }

  /** Removes whatever was not committed, and the folder itself if that leaves a new one empty. */
  close(): void {
    if (this.staging) fs.rmSync(this.staging, { recursive: true, force: true });
    this.unmake?.();
  }

  /** Removes the command's files, but for edited ones. A report must not pass for that of newer results. */
  private withdraw(): void {
    const ledger = this.readLedger();
    for (const line of ledger) {
      const file = line.split('  ')[1];
      if (this.isOurs(file, ledger)) fs.rmSync(join(this.path, file));
    }
    fs.rmSync(this.ledger, { force: true });
  }

  private stagedPath(file: string): string {
    return join(this.staging as string, encodeURIComponent(file));
  }

  private isOurs(file: string, ledger: ReadonlySet<string>): boolean {
    try {
      const path = join(this.path, file);
      return fs.lstatSync(path).isFile() && ledger.has(`${sha256(fs.readFileSync(path))}  ${file}`);
    } catch {
      return false;
    }
  }

  /** The command that wrote the file, if it is unchanged. */
  private commandOf(file: string): string | undefined {
    return this.guard(() => fs.readdirSync(this.path, { withFileTypes: true }))
      .filter((entry) => entry.isFile() && entry.name.startsWith(LEDGER_PREFIX))
      .find(({ name }) => this.isOurs(file, this.readLedger(join(this.path, name))))
      ?.name.slice(LEDGER_PREFIX.length);
  }

  private readLedger(ledger = this.ledger): Set<string> {
    const text = fs.existsSync(ledger) ? this.guard(() => fs.readFileSync(ledger, 'utf8')) : '';
    return new Set(text.split('\n').filter((line) => LEDGER_LINE.test(line)));
  }

  private writeLedger(lines: readonly string[]): void {
    writeWhole(this.ledger, `${lines.join('\n')}\n`);
  }

  private guard<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      throw fileError(error, 'write', this.path);
    }
  }
}

/** Returns what removes the new folders again, as far as they are empty. */
export function makeFolder(path: string): () => void {
  checkNamed(path);
  let firstMade: string | undefined;
  try {
    firstMade = fs.mkdirSync(resolve(path), { recursive: true });
  } catch (error) {
    throw fileError(error, 'write', path);
  }
  return () => {
    try {
      for (let folder = resolve(path); firstMade && folder.startsWith(firstMade); folder = dirname(folder))
        fs.rmdirSync(folder);
    } catch {
      // It is not empty.
    }
  };
}

/** Removes the unfinished files of processes that were killed. */
export function removeStaging(folder: string, isDead: (owner: Owner) => boolean): void {
  for (const name of fs.readdirSync(folder)) {
    const owner = ownerOf(name, STAGING_PREFIX);
    if (owner && isDead(owner)) fs.rmSync(join(folder, name), { recursive: true, force: true });
  }
}

function checkNamed(path: string): void {
  if (path === '') throw new InputError('--out needs the name of a folder.');
}
