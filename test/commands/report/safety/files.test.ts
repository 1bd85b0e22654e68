import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { Command } from 'commander';
import { readSheet } from 'read-excel-file/node';
import { describe, expect, it } from 'vitest';
import { addFlags } from '../../../../src/app/cli/flags.js';
import { SAFETY } from '../../../../src/commands/report/command.js';
import { sha256 } from '../../../../src/base/io/files.js';
import { report, run } from '../../../../src/index.js';
import { safetySheets } from '../../../../src/commands/report/workbook/sheets.js';
import { csvOf } from '../../../../src/commands/report/workbook/files.js';
import { refusal } from '../../../support/circuits.js';
import { hasProgram } from '../../../support/command.js';
import { times } from '../../../support/random.js';
import { ADDER, assessed, OPTIONS, simulated, TRACE } from './support.js';
import type { Assessment } from '../../../../src/commands/report/safety/assessment.js';

async function written(path: Awaited<ReturnType<typeof simulated>>) {
  await report(path('out'), { ...OPTIONS, tolerance: 1n });
  const csv = readFileSync(path('out/fmeca.csv'), 'utf8');
  return { csv, sheet: (name: string) => readSheet(path('out/fmeca.xlsx'), name) };
}

const fmecaCsv = (all: Assessment[]): string => [...csvOf(safetySheets(all)[0])].join('');

const FORMULA = { 'out/remarks.csv': 'block,severity,remark\nhigh,marginal,=1+1 <b>&\x07\n' };

describe('the worksheet files', () => {
  it('keep text as text, and carry the evidence', async () => {
    const path = await simulated(FORMULA);
    const { csv, sheet } = await written(path);
    expect(csv).toContain(",high/n/I1,0,2,1,1,,,'=1+1 <b>&\x07,0.55,");
    expect((await sheet('FMECA')).map((row) => row.at(-7))).toContain('=1+1 <b>&?');
    expect((await sheet('Metrics'))[1]).toContain(18);
    expect((await sheet('Assumptions')).join()).toContain('establish no ASIL');
    expect(await sheet('Evidence')).toEqual(
      expect.arrayContaining([
        [expect.any(String), expect.stringContaining('adder.bench'), sha256(ADDER)],
        [expect.any(String), path('trace.csv'), sha256(TRACE)],
        [expect.any(String), path('out/remarks.csv'), sha256(FORMULA['out/remarks.csv'])],
        ['version', 'faultmeter', expect.any(String)],
        ['run option', 'seed', expect.any(String)],
        ['report option', 'tolerance', '1'],
      ]),
    );
  });

  it('take a block that is named like a member of every object', async () => {
    const { sheet } = await written(
      await simulated({ 'adder.bench': ADDER.replaceAll('low', 'constructor') }),
    );
    expect((await sheet('Blocks')).flat()).toContain('constructor');
  });

  it('keep an error beyond 2^53 exact', async () => {
    // One gate drives all 60 bits, so its faults are off by 2^60 - 1.
    const outputs = times(60, (bit) => `OUTPUT(p[${bit}])\np[${bit}] = BUF(core/y)`);
    const bench = ['INPUT(a)', 'INPUT(b)', 'core/y = AND(a, b)', ...outputs].join('\n');
    const { csv, sheet } = await written(await simulated({ 'adder.bench': bench }));
    expect(csv).toContain(',1152921504606846975,');
    expect((await sheet('FMECA')).flat()).toContain('1152921504606846975');
  });

  it.skipIf(!hasProgram('soffice'))('open in LibreOffice', { timeout: 120_000 }, async () => {
    const path = await simulated(FORMULA);
    await written(path);
    const profile = `-env:UserInstallation=${pathToFileURL(path('profile')).href}`;
    execFileSync('soffice', [profile, '--headless', '--convert-to', 'csv', 'out/fmeca.xlsx'], {
      cwd: path(),
    });
    const line = readFileSync(path('fmeca.csv'), 'latin1')
      .split('\n')
      .find((text) => text.includes(',high,marginal,'));
    expect(line).toMatch(/,1,1000,(7\.500E-06|0\.0000075),(1\.350E-05|0\.0000135),B,/);
    expect(line).toContain('=1+1 <b>&');
  });
});

describe('remarks', () => {
  const remarked = async (text: string | Buffer) => {
    const { first, warnings } = await assessed(await simulated({ 'out/remarks.csv': text }));
    const rows = first.rows.filter(({ remark }) => remark !== '');
    return { shown: rows.map(({ block, effect, remark }) => `${block} ${effect}: ${remark}`), warnings };
  };

  it.each([
    'block,severity,remark\nlow,minor,"Small, accepted"\n',
    'block,severity,remark\nlow,minor,Small, accepted',
    '\ufeffReview;;\r\n;;\r\nBlock;Severity;Remarks\r\n low ;Minor;Small, accepted\r\n;;\r\n',
    'remark\tseverity\tblock\tauthor\nSmall, accepted\tminor\tlow\tme\n',
  ])('are read from %j', async (text) => {
    expect(await remarked(text)).toEqual({ shown: ['low minor: Small, accepted'], warnings: [] });
  });

  it('keep their characters, or say that they are not in UTF-8', async () => {
    const text = 'Prüfung\r\nblock;severity;remark\r\nlow;minor;Größe\r\n';
    for (const saved of [Buffer.from(text), Buffer.from(`\ufeff${text}`, 'utf16le')])
      expect((await remarked(saved)).shown).toEqual(['low minor: Größe']);
    await expect(remarked(Buffer.from(text, 'latin1'))).rejects.toThrow(/line 3: .* Save the file as UTF-8/);
    const plain = Buffer.from(text.replace('Größe', 'Size'), 'latin1');
    expect((await remarked(plain)).shown).toEqual(['low minor: Size']);
  });

  it('may begin as a comment does', async () => {
    expect((await remarked('remark,block,severity\n#12 is open,low,minor')).shown).toEqual([
      'low minor: #12 is open',
    ]);
  });

  it('take an empty cell for any row, and warn of those that match none', async () => {
    expect(await remarked('block,hardening,remark\nhigh,,"Two\nlines"\nlow,fap,Kept\n')).toEqual({
      shown: ['high marginal: Two\nlines', 'high unobserved: Two\nlines'],
      warnings: [expect.stringContaining('remarks.csv, line 4: no row has hardening "fap", block "low"')],
    });
  });

  it('survive a rerun, and can be an edited worksheet', async () => {
    const path = await simulated();
    const edited = fmecaCsv((await assessed(path)).all).replace(
      /(,low,minor,.*)((,[^,\n]*){6})$/m,
      '$1Accepted$2',
    );
    writeFileSync(path('out/remarks.csv'), edited);
    await run({
      circuits: [path('adder.bench')],
      traces: [path('trace.csv')],
      op: 'add',
      signed: false,
      threads: 1,
      out: path('out'),
    });
    expect(fmecaCsv((await assessed(path)).all)).toBe(edited);
    expect(readFileSync(path('out/remarks.csv'), 'utf8')).toBe(edited);
  });

  it.each([
    ['low,minor,Fine\n', 'has no header'],
    ['block,remark\nlow,"Open\n', 'line 2: The quotes'],
    ['remark,block\nOne, two,low\n', 'line 2: The row has 3 cells'],
  ])('are refused as %j', async (text, message) => {
    await expect(remarked(text)).rejects.toEqual(refusal(message));
  });
});

describe('the flags', () => {
  const parsed = (line: string) => {
    const command = new Command().exitOverride().configureOutput({ writeErr: () => undefined });
    return addFlags(command, SAFETY).parse(line.split(' '), { from: 'user' }).opts();
  };

  it('read errors exactly', () => {
    expect(
      parsed('--fit 0.5 --mission-time 1e4 --severity 16,0x100,2^70 --tolerance 9007199254740993'),
    ).toEqual({
      fit: 0.5,
      missionTime: 10_000,
      severity: [16n, 256n, 1180591620717411303424n],
      tolerance: 9007199254740993n,
    });
  });

  it.each(['--fit 1,5', '--fit 0', '--tolerance 1%', '--severity 1,,2', '--instances 0'])(
    'refuse %s',
    (line) => {
      expect(() => parsed(line)).toThrow(/Give /);
    },
  );
});
