import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { relative } from 'node:path';
import { expect, it } from 'vitest';
import { bytecodePath, scriptPath } from '../../src/cli/bytecode.js';
import { packagePath } from '../../src/package.js';
import { copyOfPackage } from '../support/command.js';

it.each(['start', 'campaign'])('Node accepts the bytecode of %s', (name) => {
  const [source, bytecode] = [1, 2].map((at) => `fs.readFileSync(process.argv[${at}])`);
  const script = `new vm.Script(String(${source}), { cachedData: ${bytecode}.subarray(0, -4) }).cachedDataRejected`;
  const printed = execFileSync(process.execPath, ['-p', script, scriptPath(name), bytecodePath(name)]);
  expect(String(printed)).toContain('false');
});

it('uses no bytecode that is missing, damaged, or made of another source', () => {
  const path = copyOfPackage();
  const copyOf = (file) => path(relative(packagePath(''), file));
  const help = () => String(execFileSync(process.execPath, [path('bin/faultmeter.js'), '--help']));
  const [script, bytecode] = [copyOf(scriptPath('start')), copyOf(bytecodePath('start'))];
  const [source, expected] = [readFileSync(script, 'utf8'), help()];

  writeFileSync(script, source.replace('Says what', 'SAYS WHAT'));
  expect(help()).toContain('SAYS WHAT');
  writeFileSync(script, source);
  writeFileSync(bytecode, readFileSync(bytecode).fill(0, 4096, 65536));
  expect(help()).toBe(expected);
  rmSync(bytecode);
  expect(help()).toBe(expected);
});
