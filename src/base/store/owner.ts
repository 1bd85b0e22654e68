// Names for what a process leaves in a folder, from which another can tell whether that process still runs.
import { randomBytes } from 'node:crypto';
import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { sha256 } from '../io/files.js';

export interface Owner {
  /** The same in all names of one process. */
  readonly tag: string;
  readonly pid: number;
  readonly host: string;
  /** Undefined if its processes cannot be seen from here: it is on another host, or in another container. */
  readonly isAlive?: boolean;
}

const NAME = /^[\da-f]{8}-((\d+)-(\d*)-([\da-f]{8})@(.*))$/;

export function ownedName(prefix: string): string {
  const host = hostname().replace(/[^\w.-]/g, '_');
  return `${prefix}${randomBytes(4).toString('hex')}-${process.pid}-${startOf(process.pid)}-${pidSpace()}@${host}`;
}

/** Undefined unless `ownedName` made the name with this prefix. */
export function ownerOf(name: string, prefix: string): Owner | undefined {
  const match = name.startsWith(prefix) && NAME.exec(name.slice(prefix.length));
  if (!match) return undefined;
  const [, tag, pid, start, space, host] = match;
  return {
    tag,
    pid: Number(pid),
    host,
    isAlive: space === pidSpace() ? runs(Number(pid), start) : undefined,
  };
}

function runs(pid: number, start: string): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EPERM') return false;
  }
  // Numbers are used again. Where the start is hidden, the process has the benefit of the doubt.
  return [start, ''].includes(startOf(pid));
}

function startOf(pid: number): string {
  const stat = onLinux(() => readFileSync(`/proc/${pid}/stat`, 'utf8'));
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  return fields[0] === 'Z' ? 'ended' : (fields[19] ?? '');
}

function pidSpace(): string {
  const boot = onLinux(() => readFileSync('/proc/sys/kernel/random/boot_id', 'utf8'));
  return sha256(hostname() + boot + onLinux(() => readlinkSync('/proc/self/ns/pid'))).slice(0, 8);
}

function onLinux(read: () => string): string {
  try {
    return read();
  } catch {
    return '';
  }
}
