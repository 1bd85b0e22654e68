import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { LAUNCHER } from '../../support/command.js';
import { scratch } from '../../support/files.js';

/** In `script`, "$@" is the command. */
const inShell = (script: string, line: string) =>
  spawnSync('sh', ['-c', script, 'sh', process.execPath, LAUNCHER, ...line.split(' ')], {
    cwd: scratch()(''),
    encoding: 'utf8',
  });

describe.skipIf(!existsSync('/dev/full'))('standard output on a full disk', () => {
  it.each([
    'run array8 --trace random:8:16 --threads 1 --fail-if fapr>0',
    'synth array8 --json',
    'plan --population 100',
    'run --help',
    '--version',
  ])('ends "%s" with status 2 and one message', (line) => {
    const { status, stderr } = inShell('"$@" > /dev/full', line);
    expect(stderr.replace(/^(failed|warning): .*\n/gm, '')).toBe(
      'error: Cannot write the standard output: the disk is full.\n',
    );
    expect(status).toBe(2);
  });

  it.each(['plan --population 100', 'plan --nothing'])(
    'ends "%s" so with standard error there too',
    (line) => {
      expect(inShell('"$@" > /dev/full 2>&1', line).status).toBe(2);
    },
  );

  it('is noticed where only the end of the text is lost', () => {
    const { status, stderr } = inShell('ulimit -f 1; "$@" > cut.json', 'synth booth8 --json');
    expect(stderr).toContain('Cannot write the standard output');
    expect(status).toBe(2);
  });
});
