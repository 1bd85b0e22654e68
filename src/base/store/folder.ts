import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { fileError, InputError, printable } from '../errors.js';
import type { Hooks } from '../hooks.js';
import { type Input, isInput } from '../io/inputs.js';
import { ownedName, type Owner, ownerOf } from './owner.js';
import {
  asWritten,
  type LedgerEntry,
  hashesOf,
  ledgerPath,
  readLedger,
  readLedgers,
  writeLedger,
} from './ledger.js';
import { SUMMARY_FILE } from './summary.js';

const STAGING_PREFIX = '.partial-';

export interface CommitOptions extends Pick<Hooks, 'signal'> {
  /** Asked at the commit, about each earlier file of the command that was not made again. By default they go. */
  readonly isKept?: (path: string) => boolean;
}

/**
 * A folder that users may keep their own files in. New files wait in a hidden folder until all are
 * complete, and replace only what faultmeter wrote and nobody has changed since.
 */
export class OutputFolder {
  /** The hash of each waiting file, by its path in the folder. */
  private readonly staged = new Map<string, string>();
  private staging?: string;
  private unmake?: () => void;
  private readonly inputs: Input[] = [];

  /** Commands can share a folder: each replaces only its own files. */
  constructor(
    private readonly path: string,
    private readonly command: string,
  ) {
    checkNamed(path);
  }

  /** These are neither replaced nor removed, even if an earlier run wrote them. */
  spare(inputs: readonly Input[]): void {
    this.inputs.push(...inputs);
  }

  /** Refuses if any of these files is there, and is not ours to replace. */
  checkFree(files: Iterable<string>): void {
    const ledger = this.ledger();
    for (const file of files) {
      const path = join(this.path, file);
      if (!this.guard(() => fs.lstatSync(path, { throwIfNoEntry: false }))) continue;
      if (isInput(path, this.inputs)) {
        throw new InputError(
          `${printable(path)} is an input of this command, and the results would replace it. Use a copy of it, or choose another --out.`,
        );
      }
      if (this.isOurs(file, ledger)) continue;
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

  /**
   * Lets `work` stage files as they come, and then commits them all. If it fails or is stopped, nothing changes.
   * An abort tidies up at once, since the process may end straight after it.
   */
  async write<Result>(work: () => Promise<Result>, { signal, isKept }: CommitOptions = {}): Promise<Result> {
    const close = (): void => this.close();
    signal?.throwIfAborted();
    signal?.addEventListener('abort', close);
    try {
      this.open();
      const result = await work();
      signal?.throwIfAborted();
      this.commit(isKept);
      return result;
    } catch (error) {
      throw signal?.aborted ? signal.reason : error;
    } finally {
      signal?.removeEventListener('abort', close);
      close();
    }
  }

  private open(): void {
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
  private commit(isKept?: (path: string) => boolean): void {
    this.checkFree(this.staged.keys());
    const { path, command } = this;
    const before = this.ledger();
    const now = Array.from(this.staged, ([file, sha256]) => ({ file, sha256 }));
    this.guard(() => {
      for (const { file } of now) fs.mkdirSync(dirname(join(path, file)), { recursive: true });
      if (this.staged.has(SUMMARY_FILE)) this.withdrawReport();
      // With both lists in the ledger, a crash halfway leaves no file that the next run would take for a stranger's.
      writeLedger(path, command, [...before, ...now]);
      for (const { file } of now) fs.renameSync(this.stagedPath(file), join(path, file));
      const earlier = before.filter(({ file }) => !this.staged.has(file));
      const kept = this.remove(earlier, isKept);
      writeLedger(path, command, [...now, ...kept]);
    });
  }

  /** Removes whatever was not committed, and the folder itself if that leaves a new one empty. */
  private close(): void {
    if (this.staging) fs.rmSync(this.staging, { recursive: true, force: true });
    this.unmake?.();
  }

  /** A report must not pass for that of newer results. */
  private withdrawReport(): void {
    this.remove(readLedger(this.path, 'report'));
    fs.rmSync(ledgerPath(this.path, 'report'), { force: true });
  }

  /** Leaves edited files alone. Returns the entries that stay too: inputs, and those to be kept. */
  private remove(entries: readonly LedgerEntry[], isKept?: (path: string) => boolean): LedgerEntry[] {
    const kept: LedgerEntry[] = [];
    for (const entry of entries) {
      const path = resolve(this.path, entry.file);
      if (!this.isOurs(entry.file, [entry])) continue;
      if (isKept?.(path) || isInput(path, this.inputs)) kept.push(entry);
      else fs.rmSync(path);
    }
    return kept;
  }

  private stagedPath(file: string): string {
    return join(this.staging as string, encodeURIComponent(file));
  }

  private isOurs(file: string, ledger: readonly LedgerEntry[]): boolean {
    try {
      const path = join(this.path, file);
      return (
        fs.lstatSync(path).isFile() && asWritten(fs.readFileSync(path), hashesOf(file, ledger)) !== undefined
      );
    } catch {
      return false;
    }
  }

  /** The command that wrote the file, if it is unchanged. */
  private commandOf(file: string): string | undefined {
    return [...this.guard(() => readLedgers(this.path))].find(([, ledger]) => this.isOurs(file, ledger))?.[0];
  }

  private ledger(): LedgerEntry[] {
    return readLedger(this.path, this.command);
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
