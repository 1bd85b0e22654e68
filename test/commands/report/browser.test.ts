import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { type Browser, chromium, type Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { run } from '../../../src/index.js';
import { report } from '../../../src/commands/report/report.js';
import { hasProgram } from '../../support/command.js';
import { fixture, scratch } from '../../support/files.js';

const QUIET =
  '--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync';

const ODD_TRACE = `<u id="odd">'&amp;.csv`;

describe.skipIf(!hasProgram('chromium'))('the report in Chromium', () => {
  let browser: Browser;
  let page: Page;
  let address: string;
  const requests: string[] = [];
  const complaints: string[] = [];

  beforeAll(async () => {
    const path = scratch({
      '<em>.v': readFileSync(fixture('odd-names.v')),
      [ODD_TRACE]: 'a,b\n3,3\n1,2\n2,1\n',
    });
    const circuits = [path('<em>.v'), fixture('odd-names.v')];
    // With few faults, the odd ones are among the worst.
    const only = ['<b>*', '=1+2', '@sum', 'highest'];
    await run({
      circuits,
      traces: [path(ODD_TRACE)],
      hardenings: ['none', 'fap'],
      collapse: false,
      only,
      threads: 1,
      out: path('out'),
    });
    address = pathToFileURL((await report(path('out'), { tolerance: 2n })).files.html).href;

    const executablePath = execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
    browser = await chromium.launch({ executablePath, args: QUIET.split(' ') });
    page = await browser.newPage();
    page.on('request', (request) => requests.push(request.url()));
    page.on('console', (message) => complaints.push(message.text()));
    page.on('pageerror', (error) => complaints.push(error.message));
    await page.goto(address);
  }, 120_000);

  afterAll(() => browser?.close());

  const worstFaults = () => page.locator('table:has(button:text-is("site"))').first();
  const column = (at: number) => worstFaults().locator(`td:nth-child(${at})`).allTextContents();
  const sortBy = (name: string) => worstFaults().getByRole('button', { name }).click();

  test('sorts numbers by value and names as text, both ways', async () => {
    const means = async () => (await column(6)).map(Number);
    const falling = (await means()).toSorted((x, y) => y - x);
    expect(new Set(falling).size).toBeGreaterThan(1);
    await sortBy('weighted MED');
    expect(await means()).toEqual(falling);
    await sortBy('weighted MED');
    expect(await means()).toEqual(falling.toReversed());

    const sites = (await column(1)).toSorted(new Intl.Collator('en', { numeric: true }).compare);
    await sortBy('site');
    expect(await column(1)).toEqual(sites);
  });

  test('keeps odd names as text, in tables and in plots', async () => {
    expect(await page.locator('b, u, em, #odd').count()).toBe(0);
    expect((await page.locator('td').allTextContents()).join()).toContain('<b>bold</b>');
    expect(await page.locator('#verdict').textContent()).toContain(ODD_TRACE);
    expect((await page.locator('svg text').allTextContents()).join()).toContain('<em>.v');
  });

  test('unfolds everything, and fits the width of the window', async () => {
    await page.getByRole('button', { name: 'Unfold all' }).click();
    expect(await page.locator('details:not([open])').count()).toBe(0);
    expect(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth)).toBe(true);
  });

  test('prints every column on A4, with the intervals of a sample too', async () => {
    const out = scratch()('out');
    const hardenings = ['none', 'fap', 'residue'];
    await run({
      circuits: ['dadda32-cla', 'truncated8', 'booth8'],
      traces: ['random:8:50'],
      hardenings,
      sample: 300,
      out,
    });
    // 210 mm less two margins of 14, at 96 dots to the inch.
    const sheet = await browser.newPage({ viewport: { width: 688, height: 1000 } });
    await sheet.goto(pathToFileURL((await report(out, { tolerance: 2n })).files.html).href);
    await sheet.getByRole('button', { name: 'Unfold all' }).click();
    await sheet.emulateMedia({ media: 'print' });
    const overhangs = await sheet
      .locator('.scroll')
      .evaluateAll((all) => all.map((box) => box.scrollWidth - box.clientWidth));
    expect(overhangs.length).toBeGreaterThan(20);
    expect(Math.max(...overhangs)).toBeLessThanOrEqual(1);
  });

  test('has asked for nothing but itself, and logged nothing', () => {
    expect(requests).toEqual([address]);
    expect(complaints).toEqual([]);
  });
});
