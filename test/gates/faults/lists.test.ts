import { describe, expect, it } from 'vitest';
import { run } from '../../../src/index.js';
import { HALF_ADDER, label, refusal, runWithFaults } from '../../support/circuits.js';
import { contentsOf, fixture, scratch } from '../../support/files.js';

const path = scratch({ 'half.bench': HALF_ADDER, 'trace.csv': 'a,b,count\n1,1,2\n0,0,5\n0,1,3\n' });
// The campaign of ../campaign/by-hand.test.ts.
const HALF = { circuits: [path('half.bench')], traces: [path('trace.csv')], signed: false };
const faultsOf = async (options: object) => (await runWithFaults({ ...HALF, ...options })).faults[0];
const listed = (text: string) => faultsOf({ faults: scratch({ list: text })('list') });

describe('a fault list', () => {
  it.each([
    'sa1   NC   p[1]/I1\nsa0   --   p[1]/I2\n sa0 AN b\n',
    '// TetraMAX\r\n\r\nSA1 DS p[1]/I1 (AND2)\r\nsa0\tp[1]/I2\r\nsa0 UR b\r\n',
    'site,stuck\np[1]/I1,1\n"p[1]/I2",0\n\nb,0\n',
    '\ufeffMy selection\nNote;Stuck;Site\nx;1;p[1]/I1\n;0,0;p[1]/I2\n;;\n;0;b',
    'fault_site,stuck_at,mean_absolute_error\np[1]/I1,sa1,0\np[1]/I2,sa0,0\nb,sa0,0\n',
  ])('is simulated as listed, case %#', async (text) => {
    expect((await listed(text)).map((row) => [label(row), row.classSize, row.errorRate])).toEqual([
      ['p[1]/I1:1', 1, 0.3],
      ['p[1]/I2:0', 1, 0.2],
      ['b:0', 1, 0.5],
    ]);
  });

  const mtfi = (body: string, type = 'Stuck') =>
    `// Tessent\nFaultInformation {\n version : 1;\n FaultType (${type}) {\n  FaultList {\n${body}\n  }\n }\n}\n`;

  it.each([
    '  1     DS    /p[1]/I1\n  0     EQ    /p[1]/I2\n  0  AU.TC  "/b"\n',
    mtfi(
      'Format : Identifier, Class, Location;\nInstance ("") {\n1, DS, "/p[1]/I1";\n0, EQ, "/p[1]/I2"; 0, AU.TC, "/b"; }',
    ),
    mtfi(
      'Format : Location, Identifier;\nInstance ("/half/p[1]") { "I1", 1; /* two\nlines */ "/I2", 0; }\nInstance ("") { "b", 0; }',
    ),
  ])("may be Tessent's, case %#", async (text) => {
    expect((await listed(text)).map(({ stuck, errorRate }) => [stuck, errorRate])).toEqual([
      [1, 0.3],
      [0, 0.2],
      [0, 0.5],
    ]);
  });

  it.each([
    [mtfi('0, DS, "/b";', 'Transition'), 'list:4: these are faults of the type "Transition"'],
    [mtfi('Instance ("") {\n0, DS, "/b";\n2, DS, "/a";\n}'), 'list:8: cannot read "2, DS, /a"'],
    [mtfi('0, DS, "/b"'), 'a ";" is missing'],
    [mtfi('0, DS, "/b";').slice(0, -3), 'ends inside a block'],
  ])('in MTFI is refused, case %#', (text, message) =>
    expect(listed(text)).rejects.toEqual(refusal(message)),
  );

  it('may escape names and start at the top', async () => {
    expect((await listed('sa1 NC /half/\\p[1] /I1\n'))[0].errorRate).toBe(0.3);
  });

  it('may be a faults file of ours, odd names and all', async () => {
    const out = scratch()('out');
    const study = { circuits: [fixture('odd-names.v')], traces: ['exhaustive'], collapse: false, out };
    const first = await runWithFaults(study);
    const again = await runWithFaults({
      ...study,
      out: undefined,
      faults: `${out}/${first.summary.campaigns[0].faultsFile}`,
    });
    expect(again.faults).toEqual(first.faults);
  });

  it.each([
    ['sa0 NC a\nsa1 NC p[0]/I3\n', 'list:2: half has no site "p[0]/I3"'],
    ['str NC a\n', 'list:1: cannot read "str NC a"'],
    ['site,stuck\n\na,2\n', 'list, line 3: stuck must be 0 or 1, not "2"'],
    ['site,value\na,1\n', 'needs the columns site and stuck'],
    ['# nothing\n', 'lists no fault'],
  ])('%j is refused', async (text, message) => {
    await expect(listed(text)).rejects.toEqual(refusal(message));
  });
});

describe('--pin-faults net', () => {
  it('forces the whole net from any pin', async () => {
    const faults = await faultsOf({ pinFaults: 'net', collapse: false });
    const rates = faults
      .filter(({ site, stuck }) => stuck === 1 && /^a$|I1$/.test(site))
      .map(({ errorRate }) => errorRate);
    expect(rates).toEqual([0.8, 0.8, 0.8]);
  });

  it('has a class for each net and value where no input has a single load', async () => {
    const faults = await faultsOf({ pinFaults: 'net' });
    expect(faults.map((row) => `${label(row)} ${row.classSize}`)).toEqual(
      [
        ['p[1]/I1', 3],
        ['p[1]/I2', 3],
        ['p[0]', 2],
        ['p[1]', 2],
      ].flatMap(([site, size]) => [`${site}:0 ${size}`, `${site}:1 ${size}`]),
    );
  });
});

describe('--only and --exclude', () => {
  const study = { circuits: [fixture('mapped.v')], traces: ['exhaustive'], liberty: fixture('tiny.lib') };
  const cellsOf = async (selection: object) => {
    const faults = await faultsOf({ ...study, ...selection, collapse: false });
    return [...new Set(faults.map(({ site }) => site.replace(/\/\w+$|\[.*/, '')))].sort();
  };

  it.each([
    [{ only: ['r1'] }, ['r1/U1', 'r1/U2', 'r1/U3']],
    [{ only: ['r*/U2', 'add/low/'] }, ['add/low', 'r0/U2', 'r1/U2']],
    [{ only: ['r0', '(ports)'], exclude: ['*/U1', '*3'] }, ['a', 'b', 'p', 'r0/U2']],
    [{ exclude: ['r*', 'add', '(ports)'] }, ['spare']],
  ])('%j', async (selection, cells) => expect(await cellsOf(selection)).toEqual(cells));

  it('cut classes at the border, so that weighting still gives the uncollapsed figures', async () => {
    const { summary, faults } = await runWithFaults({ ...study, only: ['r0'] });
    expect(new Set(faults[0].map(({ block }) => block))).toEqual(new Set(['r0']));
    expect(summary.campaigns[0].faults).toEqual({ total: 16, simulated: 8 });
    expect((await run({ ...study, only: ['r0'], collapse: false })).campaigns[0]).toMatchObject({
      ...summary.campaigns[0].allFaults,
    });
  });

  it('refuse a path that names nothing, and a selection of nothing', async () => {
    await expect(cellsOf({ exclude: ['r'] })).rejects.toEqual(refusal(/--exclude "r".*r0, r1/));
    await expect(cellsOf({ only: ['r0'], exclude: ['r0'] })).rejects.toEqual(refusal('leave no fault'));
  });
});

describe('--format finjenv', () => {
  it('takes its means over rows, repeats included, with the symmetric relative error', async () => {
    const out = scratch()('out');
    await run({ ...HALF, out, format: 'finjenv' });
    const lines = contentsOf(out)['statistics.csv'].split('\n');
    expect(lines[0]).toBe('fault_site,stuck_at,mean_absolute_error,mean_squared_error,mean_relative_error');
    // Five times 2 for 0, three times 3 for 1, and twice the right result.
    expect(lines).toContain(`p[1],sa1,${16 / 10},${32 / 10},${(5 * 2 + 3 * 1) / 10}`);
  });

  it('has a folder for each of several campaigns, and needs --out', async () => {
    const out = scratch()('out');
    const { campaigns } = await run({ ...HALF, hardenings: ['none', 'fap'], out, format: 'finjenv' });
    expect(Object.keys(contentsOf(out))).toEqual(
      expect.arrayContaining(['finjenv/half+trace+fap/statistics.csv', campaigns[0].statisticsFile]),
    );
    await expect(run({ ...HALF, format: 'finjenv' })).rejects.toEqual(refusal('--out'));
  });
});
