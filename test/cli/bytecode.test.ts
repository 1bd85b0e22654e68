import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { bytecodePath, scriptPath } from '../../src/cli/bytecode.js';
import { packagePath } from '../../src/package.js';
import { HALF_ADDER } from '../support/circuits.js';
import { faultmeter } from '../support/command.js';
import { scratch } from '../support/files.js';

it.each(['start', 'campaign'])('Node accepts the bytecode of %s', (name) => {
  const [source, bytecode] = [1, 2].map((at) => `fs.readFileSync(process.argv[${at}])`);
  const script = `new vm.Script(String(${source}), { cachedData: ${bytecode} }).cachedDataRejected`;
  const printed = execFileSync(process.execPath, ['-p', script, scriptPath(name), bytecodePath(name)]);
  expect(String(printed)).toContain('false');
});

it('runs alike without bytecode, and with some that Node rejects', () => {
  const path = scratch({ 'half.bench': HALF_ADDER });
  for (const part of ['accelerators', 'bin', 'circuits', 'dist', 'package.json', 'traces'])
    cpSync(packagePath(part), path(part), {
      recursive: true,
      filter: (file) => !/start-v.*\.bin$/.test(file),
    });
  symlinkSync(packagePath('node_modules'), path('node_modules'));
  for (const file of readdirSync(path('dist/bytecode')))
    writeFileSync(path(`dist/bytecode/${file}`), 'other');

  const args = ['run', path('half.bench'), '--op', 'add', '--trace', 'exhaustive', '--threads', '1'];
  const printed = execFileSync(process.execPath, [path('bin/faultmeter.js'), ...args], { encoding: 'utf8' });
  expect(printed).toContain('FAPR');
  expect(printed).toBe(faultmeter(args).stdout);
});
